"""The commands. Each is one call of the library."""

import os
import sys
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

import click

import cgha
from cgha.cli.terminal import deliver, progress, say
from cgha.errors import CheckError, InputError

_Decorator = Callable[[Any], Any]

_model = click.argument("model")
_dim = click.option(
    "--dim", type=click.IntRange(2, 3), metavar="2|3", help="The dimension.  [default: 2]"
)
_basis = click.option(
    "--basis", metavar="NAME", help="stretch-rotation, deviatoric-hydrostatic, or a .toml file."
)
_fragment = click.option("--fragment", is_flag=True, help=r"LaTeX to \input, not a whole document.")
_output = click.option(
    "-o", "--output", metavar="FILE", help="Write here. Its suffix can name the format."
)


def _format(*choices: str) -> _Decorator:
    return click.option("--format", type=click.Choice(["text", *choices]), help="[default: text]")


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(cgha.__version__, prog_name="cgha", message="%(prog)s %(version)s")
def cli() -> None:
    """Exact, proved harmonic decompositions of constitutive tensors.

    MODEL is a name from 'cgha models', a space such as "((ij)|(kl))", or a .toml file. The exit
    status is 0 for done or true, 1 for a false statement, and 2 for bad input.

    \b
    Example:
      cgha derive ela6 --format latex -o ela6.tex
    """


@cli.command()
@_model
@_dim
@_basis
@_format("latex", "pdf", "json", "python", "c", "fortran", "matlab")
@_fragment
@click.option("--steps", is_flag=True, help="Show the linear system behind each embedding.")
@click.option(
    "--only",
    metavar="PART",
    help="One of: structure, states, embeddings, steps, projectors, products, gram, matrix, "
    "blocks, components, reconstruction, energy, entries.",
)
@_output
def derive(
    model: str,
    dim: int | None,
    basis: str | None,
    format: str | None,
    output: str | None,
    **options: Any,
) -> None:
    """Derive and check a harmonic decomposition.

    \b
    Examples:
      cgha derive ela6
      cgha derive "(ij)|(kl)m" --dim 3 -o coupling.c
      cgha derive ela6 --format latex --fragment --only components
    """
    from cgha.api.decomposition import check_request
    from cgha.api.result import format_for

    if options["only"] == "structure" and not options["steps"]:
        from cgha.api.listings import StructureReport

        deliver(StructureReport(model, dim, basis), format, output, fragment=options["fragment"])
    else:
        check_request(cgha.Decomposition, model, dim, format or format_for(output), **options)
        deliver(cgha.derive(model, dim, basis), format, output, **options)


@cli.command()
@_format("json")
def models(format: str | None) -> None:
    """List the catalogue.

    \b
    Example:
      cgha models
    """
    from cgha.api.listings import CatalogueReport

    deliver(CatalogueReport(), format, None)


@cli.command(context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]})
@click.argument("statement")
@click.option("--let", multiple=True, metavar="NAME=SPACE", help="Declare a generic tensor.")
@_dim
@click.option("--model", metavar="MODEL", help="Declare every name that 'derive' prints for MODEL.")
@_basis
def prove(statement: str, let: Sequence[str], dim: int | None, **derived: Any) -> int:
    """Prove or refute a tensor identity, typed plainly or pasted from LaTeX.

    \b
    Examples:
      cgha prove "h_ik h_kj = 1/2 h_kl h_kl delta_ij" --let h=K2
      cgha prove "h^{3,1s} = tr_14(a^{3,1s})" --model ela6
    """
    declarations: dict[str, str] = {}
    for text in let:
        name, equals, space = text.partition("=")
        if not equals:
            raise InputError(f"--let takes NAME=SPACE, such as --let h=K2, not {text[:60]!r}")
        if name in declarations:
            raise InputError(f"{name} is declared twice")
        declarations[name] = space
    verdict = cgha.prove(statement, declarations, dim, **derived)
    say(f"{verdict}\n")
    return 0 if verdict else 1


@cli.command()
@click.argument("claims", required=False, metavar="[CLAIMS.toml]")
@_format("latex", "pdf", "json")
@_fragment
@_output
def verify(claims: str | None, **output: Any) -> int:
    """Run a claims file, or the claims of the paper.

    \b
    Examples:
      cgha verify
      cgha verify manuscript.toml --format json
    """
    report = cgha.verify(claims)
    deliver(report, **output)
    return 0 if report else 1


@cli.command()
@_model
@_dim
@click.option(
    "--group", metavar="NAME", help="The normal form under one group, such as D4, 4mm or C4v."
)
@_basis
@click.option("--notation", default="voigt", metavar="voigt|mandel", help="Of the matrices.")
@_format("latex", "pdf", "json")
@_fragment
@_output
def classes(
    model: str, dim: int | None, group: str | None, basis: str | None, notation: str, **output: Any
) -> None:
    """Symmetry classes, their lattice and their normal forms.

    \b
    Examples:
      cgha classes ela6
      cgha classes piezo --dim 3 --group 3m
    """
    deliver(cgha.classes(model, dim, group, basis=basis, notation=notation), **output)


@cli.command()
@_model
@click.option("--group", default="O2", metavar="O2|SO2", show_default=True)
@click.option("--max-degree", type=int, metavar="N", help="Stop at this degree.")
@_dim
@_basis
@_format("latex", "pdf", "json", "python")
@_fragment
@_output
def invariants(
    model: str,
    group: str,
    max_degree: int | None,
    dim: int | None,
    basis: str | None,
    **output: Any,
) -> None:
    """A minimal integrity basis, in 2D.

    \b
    Examples:
      cgha invariants ela4
      cgha invariants strain-gradient --max-degree 3 -o invariants.py
    """
    from cgha.api.decomposition import check_request
    from cgha.api.result import format_for

    format = output["format"] or format_for(output["output"])
    check_request(cgha.Invariants, model, 2, format, fragment=output["fragment"])
    deliver(cgha.invariants(model, group, max_degree, dim=dim, basis=basis), **output)


@cli.command()
@click.argument("file")
@click.option("--model", default="ela4", metavar="MODEL", show_default=True)
@click.option(
    "--dim",
    type=click.IntRange(2, 3),
    metavar="2|3",
    help="2 keeps the in-plane part of a 3D file.",
)
@_basis
@click.option("--notation", metavar="voigt|compliance|mandel", help="The factors in the matrix.")
@click.option(
    "--order", metavar='"11 22 12"', help="The indices of its rows, in the order of the file."
)
@click.option(
    "--tolerance", type=float, default=0.01, show_default=True, help="A relative distance."
)
@click.option("--plot", metavar="FILE", help="Draw the result, as PNG, SVG or PDF.")
@_format("json")
@_output
def analyze(
    file: str, plot: str | None, format: str | None, output: str | None, **how: Any
) -> None:
    """The components, symmetry class and natural frame of a tensor in a file.

    FILE is text, CSV, JSON, .npy, .npz, .mat, .xlsx or an OUTCAR, or - for standard input.

    \b
    Examples:
      cgha analyze stiffness.csv --plot stiffness.png
      cgha analyze d.txt --model piezo --notation compliance
    """
    for target in filter(None, (plot, output)):
        if os.path.exists(target) and os.path.exists(file) and os.path.samefile(target, file):
            raise InputError(f"{target} is the file to analyse; write the result elsewhere")
    analysis = cgha.analyze(file, **how)
    if plot is not None:
        analysis.plot(plot)
    for warning in analysis.warnings:
        say(f"cgha: warning: {warning}\n", error=True)
    deliver(analysis, format, output)


def run(arguments: Sequence[str]) -> int:
    """Run a command, and return its exit status."""
    try:
        with progress(), cli.make_context("cgha", list(arguments)) as context:
            return int(cli.invoke(context) or 0)
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.ClickException as error:
        error.show()
        return 2
    except BrokenPipeError:  # the reader, such as head, has what it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        say("cgha: interrupted\n", error=True)
        return 130
    except (InputError, CheckError, OSError, MemoryError) as error:
        say(f"cgha: {str(error) or 'out of memory'}\n", error=True)
        return 1 if isinstance(error, CheckError) else 2


def main() -> NoReturn:
    sys.exit(run(sys.argv[1:]))
