"""The `control` group, gathered from its modules."""

from chartdb.cli.common import group
from chartdb.cli.control import computing, fit, orbit, register

app, control = group("control", "Keep the geodetic control points, and compute with them.")

for module in (register, computing, fit, orbit):
    control.add_typer(module.commands)
