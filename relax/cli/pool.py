"""The options that say where a sweep or a search runs."""

import click

workers = click.option(
    "--workers", type=int, metavar="N", help="Local processes.  [default: one for each core]"
)
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
