"""A scikit-learn regressor as a skops archive, which names every type that loading it would use."""

from typing import Any

from sunvane._errors import SunvaneError

_TRUSTED_PACKAGES = ("sklearn.", "numpy.", "scipy.")


def write_archive(regressor: Any) -> bytes:
    import skops.io

    return skops.io.dumps(regressor)


def read_archive(archive: bytes, trust: bool) -> Any:
    import skops.io

    unusual = skops.io.get_untrusted_types(data=archive)
    foreign = [name for name in unusual if not name.startswith(_TRUSTED_PACKAGES)]
    if foreign and not trust:
        raise SunvaneError(
            f"The model holds {', '.join(foreign)}, whose code would run. If you know its maker, add trust=true."
        )
    return skops.io.loads(archive, trusted=unusual)
