"""The compositions.

A line is a phrase, played in one breath, and ends with the seconds of rest that follow it. A note
is a perde and, after a colon, its seconds; without them it is a passing note. Marks:

    /  before: slide into it            ~  after: vibrato
    '  before: a çarpma from above      >  after: let it sink toward the next note
                                        *  after: tremolo, on a plucked string

In an usul, lengths are in eighths, and `=` gives a note its syllable, with `-` inside a word. Each
line is a section, which begins with the last eighth of the rest before it.

`perdes` gives commas above the karar as they are played, which is not always as they are written.
"""

from typing import NamedTuple


class Usul(NamedTuple):
    """A metre of so many `eighths`, each lasting `eighth_s`."""

    name: str
    eighths: int
    eighth_s: float


class DemoScore(NamedTuple):
    """A composition, whose `phrases` are the opening, a cadence on the güçlü, meyan and karar."""

    instrument: str
    perdes: dict[str, float]
    phrases: str
    usul: Usul | None = None


def _perdes(**commas: float) -> dict[str, float]:
    return commas


# fmt: off
SCORES = {
    "hicaz": DemoScore(
        "ney",
        _perdes(
            rast=-9, dugah=0, dikkurdi=5, nimhicaz=16.9, neva=22, huseyni=31, acem=35, evic=38.7,
            gerdaniye=44, muhayyer=53, tizsegah=60.6,
        ),
        """
        dugah:1.1 /neva:1.9~ 'neva:.4 nimhicaz:.4 neva huseyni:.4 neva:1.6~ .55
        neva:.5 huseyni 'neva nimhicaz:.7 dikkurdi:.5 nimhicaz neva nimhicaz dikkurdi:.8~ \
            dugah:1.5~ .6
        rast:.5 dugah:.4 dikkurdi nimhicaz:.5 neva:.7 /huseyni:1.1~ acem:.4 'huseyni neva \
            nimhicaz:.4 neva:1.8~ .7
        neva:.4 huseyni evic:.4 gerdaniye:.6 /muhayyer:2~ tizsegah muhayyer 'gerdaniye:.4 \
            muhayyer:1.1~ .5
        muhayyer:.4 gerdaniye:.6 acem 'huseyni:.7 gerdaniye acem huseyni neva:.9~ \
            nimhicaz huseyni:.4 neva:1.3~ .6
        nimhicaz:.4 neva huseyni:.6 'neva:.4 nimhicaz:.8~ neva nimhicaz dikkurdi:1.2~ .4
        dikkurdi nimhicaz neva:.7 'nimhicaz:.5 dikkurdi:.6 dugah:.5 rast:.7 dugah:.4 \
            /nimhicaz:.6 dikkurdi:.8 'dikkurdi:.5 /dugah:3~ 1.2
        """,
    ),
    "ussak": DemoScore(
        "voice",
        _perdes(
            rast=-9, dugah=0, segah=6.5, cargah=13, neva=22, huseyni=31, acem=35, gerdaniye=44,
            muhayyer=53,
        ),
        """
        dugah:1.2~ rast:.5 dugah:.6 segah:.5 cargah:.7 'segah:.8 /dugah:1.7~ .6
        dugah:.4 segah cargah:.5 /neva:1.5~ 'cargah:.5 segah:.5 cargah:.6 segah:.9> dugah:1.3~ .6
        rast:.5 dugah segah cargah:.5 neva:.8 huseyni:.5 'neva:.4 cargah:.5 /neva:2.1~ .7
        neva:.5 /gerdaniye:1.2~ muhayyer:.5 gerdaniye acem:.5 'huseyni:.7 acem huseyni \
            neva:1.6~ .6
        neva:.5 huseyni 'neva:.4 cargah:1~ neva cargah segah:.7 cargah:.4 'segah:1.3~ .5
        segah:.4 cargah neva:.6 'cargah:.4 segah:.8> dugah:.7 segah dugah rast:1.3~ .5
        rast:.4 dugah:.5 segah:.4 cargah:.8 'cargah:.4 segah:.7 'segah:1> /dugah:3~ 1.2
        """,
    ),
    "nihavent": DemoScore(
        "ud",
        _perdes(
            yegah=-22, irak=-4.3, rast=0, dugah=9, kurdi=13.2, cargah=22, neva=31, nimhisar=35.2,
            acem=44, evic=48.7, gerdaniye=53, muhayyer=62, sunbule=66.2,
        ),
        """
        rast:.7 irak:.5 rast:.6 neva:1.3~ neva nimhisar neva cargah neva:.6 nimhisar:.4 neva:1.6* .4
        cargah neva nimhisar:.5 'neva cargah:.6 kurdi:.6 cargah neva cargah kurdi dugah:.6 \
            'kurdi dugah rast:.5 irak:.5 rast:1.2~ .5
        yegah:.6 rast:.5 dugah kurdi:.5 dugah kurdi cargah:.6 kurdi cargah neva:.6 nimhisar \
            acem nimhisar:.5 /neva:1.7~ .6
        neva nimhisar evic:.4 gerdaniye:1.6* muhayyer sunbule:.5 'muhayyer gerdaniye:.5 evic:.4 \
            /gerdaniye:1.3~ .4
        gerdaniye:.5 acem:.5 nimhisar neva:.6 acem nimhisar neva cargah:.8~ nimhisar neva \
            cargah kurdi:.5 cargah:.4 /neva:1.3~ .5
        cargah neva nimhisar:.5 neva cargah kurdi:.9~ neva cargah kurdi 'dugah:1.2~ .4
        dugah kurdi cargah:.5 'kurdi dugah:.4 rast:.6 irak:.7 rast dugah kurdi:.6 dugah:.5 \
            'dugah:.5 rast:1.2* rast:2.2~ 1.2
        """,
    ),
    "huzzam": DemoScore(
        "tanbur",
        _perdes(
            rast=-17, kurdi=-3.6, segah=0, cargah=5.2, neva=14, hisar=21.1, evic=31, gerdaniye=36,
            muhayyer=45, sunbule=49.3, tizsegah=53,
        ),
        """
        segah:.6 cargah:.4 neva:1.3~ hisar:.9~ evic:.4 hisar:.7> 'neva cargah:.4 neva:1.4~ .4
        neva hisar:.5 evic:.6 hisar:.9> neva:.6 hisar:.5 neva cargah:.6 neva cargah \
            /segah:1.2~ .5
        rast:.6 segah:.5 cargah neva:.6 hisar evic:.4 gerdaniye:.9~ 'evic:.4 hisar:.5 evic \
            hisar:.6> neva:1.8* .6
        evic:.4 gerdaniye:.9* muhayyer:.5 sunbule /tizsegah:1.2~ muhayyer gerdaniye:.5 \
            muhayyer gerdaniye evic:1.4~ .4
        gerdaniye:.5 'evic hisar:.6 neva:.5 hisar evic gerdaniye evic hisar:.9~ 'hisar:.4 \
            /neva:1.5~ .5
        neva hisar:.5 'neva:.4 cargah:.9~ neva cargah segah:.5 cargah:.4 /neva:1.1~ .4
        evic:.4 hisar:.6> neva:.6 'cargah:.6 segah:.4 cargah neva:.5 cargah:.6 segah:.5 \
            kurdi:.6 segah:1* segah:2.2~ 1.2
        """,
    ),
    "rast": DemoScore(
        "voice",
        _perdes(
            huseyniasiran=-13.2, irak=-5, rast=0, dugah=9, segah=16.6, cargah=22, neva=31,
            huseyni=39.8, acem=44, evic=48, gerdaniye=53, muhayyer=62,
        ),
        """
        rast:1=Sa- rast:1=bah irak:1 rast:2=ol- dugah:1=du segah:1 dugah:1 \
            segah:1=gü- cargah:1=neş neva:2=doğ- cargah:1=du segah:.5 cargah:.5 \
            neva:1=dağ- huseyni:1 neva:.5 cargah:.5 segah:1=la- cargah:1 neva:6~=ra 2
        neva:1=Gel huseyni:1=se- acem:1=nin- huseyni:1=le neva:1 cargah:3~=sey- \
            segah:1=re cargah:1=da- neva:1=la- cargah:1 segah:2=lım \
            dugah:1=yi- segah:.5 dugah:.5 rast:1 irak:1 dugah:1 rast:6~=ne 2
        neva:1=Per- huseyni:1=de evic:1 gerdaniye:2=per- 'gerdaniye:3~=de \
            muhayyer:2=ses gerdaniye:1=yük- evic:1=se- gerdaniye:2=lir \
            acem:1=bağ- huseyni:1 acem:.5 huseyni:.5 neva:1=la- huseyni:1 neva:6~=ra 2
        neva:1=Gel huseyni:1=se- acem:1=nin- huseyni:1=le neva:1 cargah:3~=sey- \
            segah:1=re cargah:1=da- segah:1=la- dugah:1 rast:2=lım \
            irak:1=yi- huseyniasiran:1 irak:1 segah:1 dugah:1 rast:7~=ne 3
        """,
        Usul("Aksak", 9, 0.375),
    ),
}
# fmt: on
