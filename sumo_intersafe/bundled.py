"""The scenarios that come with the package."""

from pathlib import Path


def bundled_scenarios() -> dict[str, Path]:
    """Return each one's configuration by name. In a checkout they lie beside the package."""
    package = Path(__file__).parent
    folder = (
        package / "networks" if (package / "networks").is_dir() else package.parent / "networks"
    )
    return {path.stem: path for path in sorted(folder.glob("*/*.sumocfg"))}


def own_or_bundled(path: Path, suffix: str, base: Path = Path()) -> Path:
    """Let the bare name of a bundled scenario stand for its file with a suffix."""
    known = bundled_scenarios().get(str(path).lower())
    return known.with_suffix(suffix) if known and not (base / path).is_file() else base / path
