"""The demonstration office, built from seeds/demo. Everything in it is made up."""
