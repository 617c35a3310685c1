"""The survey register, and the charts that its surveys outdate."""
