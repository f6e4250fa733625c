import pytest

from seyir.dsp.errors import SeyirError
from seyir.streamer.devices.inputs import choose
from seyir.streamer.live.state import Device

DEVICES = [
    Device(0, "Scarlett 2i2: USB Audio (hw:2,0)", 2, 48_000, False),
    Device(3, "Webcam: USB Audio (hw:3,0)", 1, 16_000, False),
    Device(5, "sysdefault", 32, 44_100, False),
    Device(7, "default", 32, 44_100, True),
]


@pytest.mark.parametrize(
    ("wanted", "number"),
    [
        (None, 7),
        (3, 3),
        ("0", 0),
        ("scarlett", 0),
        ("default", 7),
        ("Scarlett 2i2: USB Audio (hw:1,0)", 0),
    ],
)
def test_a_device_is_chosen_by_number_or_name(wanted, number):
    assert choose(DEVICES, wanted).number == number


@pytest.mark.parametrize(
    ("devices", "wanted", "cause"),
    [(DEVICES, "usb", "Several inputs"), (DEVICES, 4, "no input '4'"), ([], None, "Plug in")],
)
def test_a_wrong_choice_is_explained(devices, wanted, cause):
    with pytest.raises(SeyirError, match=cause):
        choose(devices, wanted)
