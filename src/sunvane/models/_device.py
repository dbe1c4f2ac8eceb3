"""Which device to compute on, and in what precision."""

from functools import cache

import torch

from sunvane._errors import SunvaneError

# Elements in the largest temporary. On a CPU that fits the cache; an accelerator wants far more work a call.
_CPU_ELEMENTS = 2**21
_BYTES_AN_ELEMENT = 128  # of an accelerator's memory: float64, and room for sixteen such temporaries
_UNKNOWN_BYTES = 2**33


def resolve_device(name: str) -> torch.device:
    """Turn a `device` setting into a device that exists. "auto" is CUDA where there is one, else the CPU."""
    if name == "auto":
        # MPS is never chosen unasked: it has no float64, and so gives other results.
        return torch.device("cuda" if torch.cuda.is_available() else "cpu")
    try:
        device = torch.device(name)
    except (RuntimeError, TypeError):
        raise SunvaneError(f"Unknown device {name!r}. Choose auto, cpu, cuda, cuda:N or mps.") from None
    backend = getattr(torch, device.type, None)
    count = backend.device_count() if backend and hasattr(backend, "device_count") and backend.is_available() else 0
    if (device.index or 0) >= count:
        raise SunvaneError(
            f"device={name} was asked for, but PyTorch {torch.__version__} finds {count or 'no'} "
            f"{device.type.upper()} device(s) here. Use device=cpu or device=auto."
        )
    return device


@cache
def batch_elements(device: torch.device) -> int:
    if device.type == "cpu":
        return _CPU_ELEMENTS
    if device.type == "mps":
        return int(torch.mps.recommended_max_memory()) // _BYTES_AN_ELEMENT
    return (torch.cuda.mem_get_info(device)[0] if device.type == "cuda" else _UNKNOWN_BYTES) // _BYTES_AN_ELEMENT


def widest_float(device: torch.device) -> torch.dtype:
    return torch.float32 if device.type == "mps" else torch.float64
