"""The bundled examples."""

from pathlib import Path


def folder() -> Path:
    """Inside the package once installed, and beside it in a checkout."""
    package = Path(__file__).parents[1]
    return (
        package / "instances" if (package / "instances").is_dir() else package.parent / "instances"
    )


def examples() -> dict[str, Path]:
    files = sorted(folder().glob("*.*"))
    return {
        path.stem: path for path in files if path.suffix in (".lp", ".mop", ".py", ".json", ".toml")
    }
