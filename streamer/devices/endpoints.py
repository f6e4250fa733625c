"""Which of PortAudio's devices are one microphone.

PortAudio's numbers shift as devices come and go, and its names are not unique: two like
microphones share one, and Windows shows each microphone through four host APIs. So a device is
known by its host API, its name, and its place among those that share both.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

ALSA, CORE_AUDIO = "ALSA", "Core Audio"
_MME, _DIRECT_SOUND, _KERNEL_STREAMING = "MME", "Windows DirectSound", "Windows WDM-KS"
_MME_LETTERS = 31


class Endpoint(NamedTuple):
    """An input as one host API shows it. `default` is that API's own choice."""

    number: int
    api: str
    name: str
    channels: int
    sample_rate: float
    delay_s: float
    default: bool


class Microphone(NamedTuple):
    """A name that means one input, and the endpoints to try for it, the quickest first."""

    name: str
    endpoints: list[Endpoint]


def microphones(endpoints: Sequence[Endpoint]) -> list[Microphone]:
    """Each input once. The second of two with one name ends in ` #2`."""
    # Kernel streaming has names of its own, lists empty sockets, and shuts other programs out.
    shared = [each for each in endpoints if each.api != _KERNEL_STREAMING and not _is_alias(each)]
    groups: list[list[Endpoint]] = []
    for endpoint in sorted(shared or endpoints, key=lambda each: each.api == _MME):
        twins = (
            group
            for group in groups
            if _is_named(endpoint, group[0].name) and all(o.api != endpoint.api for o in group)
        )
        if group := next(twins, None):
            group.append(endpoint)
        else:
            groups.append([endpoint])
    names = _numbered([group[0].name.strip() for group in groups])
    return [
        Microphone(name, sorted(group, key=lambda each: each.delay_s))
        for name, group in zip(names, groups, strict=True)
    ]


def single_endpoints(endpoints: Sequence[Endpoint]) -> list[Microphone]:
    """Each endpoint by itself, under a name that says its host API."""
    names = _numbered([f"{each.name.strip()} [{each.api}]" for each in endpoints])
    return [Microphone(name, [each]) for name, each in zip(names, endpoints, strict=True)]


def _is_alias(endpoint: Endpoint) -> bool:
    """The "Sound Mapper" and the "Primary Sound Capture Driver", in any language.

    Windows gives every real input its adapter's name in brackets, unless MME has cut that off.
    """
    if "(" in endpoint.name:
        return False
    if endpoint.api == _MME:
        return endpoint.name.endswith(" - Input")
    return endpoint.api == _DIRECT_SOUND and endpoint.default


def _is_named(endpoint: Endpoint, name: str) -> bool:
    whole = name[:_MME_LETTERS] if endpoint.api == _MME else name
    return endpoint.name.strip() == whole.strip()


def _numbered(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    unique = []
    for name in names:
        seen[name] += 1
        unique.append(name if seen[name] == 1 else f"{name} #{seen[name]}")
    return unique
