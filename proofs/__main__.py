"""python -m proofs: check the proofs, and print what is established."""

import textwrap
from pathlib import Path

import click

from proofs.page import page
from riskexact.io.atomic import whole_file
from riskexact.papers.proofs.proof import Proof
from riskexact.papers.proofs.registry import PROOFS
from riskexact.symbolic.steps.argument import StepError

PAGE = Path(__file__).parents[1] / "docs" / "proofs.md"


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("names", nargs=-1)
@click.option("--write-docs", is_flag=True, help="Also render docs/proofs.md.")
def command(names: tuple[str, ...], write_docs: bool) -> None:
    """Check every proof, or those with these NAMES, or about these papers. The exit status is 1 if one fails."""
    known = {label for proof in PROOFS for label in (proof.name, proof.paper)}
    if unknown := sorted(set(names) - known):
        raise click.UsageError(f"there is no proof or paper {unknown[0]!r}: choose from {', '.join(sorted(known))}")
    chosen = [proof for proof in PROOFS if not names or {proof.name, proof.paper} & set(names)]
    passed = sum(map(_report, chosen))
    click.echo(f"{passed} of {len(chosen)} proofs hold.")
    if passed < len(chosen):
        raise SystemExit(1)
    if write_docs:
        with whole_file(str(PAGE)) as stream:
            stream.write(page(PROOFS).encode())


def _report(proof: Proof) -> bool:
    heading = f"{proof.name} ({proof.paper}: {', '.join(proof.equations)})"
    try:
        proof.check()
    except StepError as error:
        click.echo(f"FAILED {heading}\n    {error}\n")
        return False
    lines = [proof.claim, f"Scope: {proof.scope}.", *(f"Assumes: {fact}." for fact in proof.assumes)]
    lines += [f"Uses: {earlier.name}." for earlier in proof.uses]
    wrapped = (textwrap.fill(line, 110, initial_indent=" " * 4, subsequent_indent=" " * 6) for line in lines)
    click.echo("\n".join([f"proved {heading}", *wrapped, ""]))
    return True


if __name__ == "__main__":
    command()
