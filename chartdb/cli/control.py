"""The `control` group, gathered from its three modules."""

from chartdb.cli import control_computing, control_fit, control_register
from chartdb.cli.common import group

app, control = group("control", "Keep the geodetic control points, and compute with them.")

for module in (control_register, control_computing, control_fit):
    control.add_typer(module.commands)
