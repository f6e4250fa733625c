"""Small invented scores in each format, and a stand-in for the server that SymbTr comes from."""

import io
import tarfile
import threading
from contextlib import contextmanager
from fractions import Fraction
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from seyir.dsp.scores.staff import parse_pitch

TUNE = "A4:1/4:Gün B4b1:1/8 C5:0 C5:1/8:eş_ D5:1/2:doğ Es:1/4 A4:3/4:du__"


def _notes(tune):
    """A note is `pitch:value:text`, with underscores for spaces. Any other word is a sign."""
    for word in tune.split():
        name, value, text = [*word.split(":"), "", ""][:3]
        if value:
            yield name, Fraction(value), text.replace("_", " ")
        else:
            yield word, None, ""


def symbtr(tune=TUNE, metre="4\t4", usul="Sofyan"):
    rows = [f"51\t\t0\t{metre}\t0\t{usul}"]
    for name, value, text in _notes(tune):
        commas = -1 if name == "Es" else 296 + parse_pitch(name).commas
        length = f"{value.numerator}\t{value.denominator}\t{round(2000 * value)}"
        rows.append(f"{9 if value else 8}\t{name}\t{commas}\t{length}\t{text}")
    lines = (f"{number}\t{row}\n" for number, row in enumerate(rows, 1))
    return "Sira\tKod\tNotaAE\tKomaAE\tPay\tPayda\tMs\tSoz1\n" + "".join(lines)


def mus2(tune=TUNE, title="Güneş Doğdu"):
    gap = "\t" * 7
    rows = [
        "4\t4\tPay\tPayda\tLegato%\tBas\tÇek\tSöz-1\tSöz-2\t1",
        f"50{gap}Uşşak\tB4b2",
        "51\t\t4\t4\t\t\t\tSofyan",
        "52\t\t1\t4\t120",
        f"57{gap}Şarkı",
        f"58{gap}Şükrü Ağa",
        f"60{gap}{title}",
    ]
    for name, value, text in _notes(tune):
        if value is None:
            rows.append(f"9{gap}{name}" if name[0] in "([{<" else f"9{gap}\t{name}")
        else:
            length = f"{value.numerator}\t{value.denominator}" if value else "\t"
            words = text.replace("|", "\t")
            rows.append(f"{9 if value else 8}\t{name.replace('Es', '')}\t{length}\t95\t\t\t{words}")
    return "\r\n".join(rows)


def xml_note(step, octave=4, quarters=4, more="", alter=None):
    altered = "" if alter is None else f"<alter>{alter}</alter>"
    pitch = f"<pitch><step>{step}</step>{altered}<octave>{octave}</octave></pitch>"
    length = f"<duration>{round(2 * quarters)}</duration>" if quarters else "<grace/>"
    return f"<note>{pitch if step else '<rest/>'}{length}{more}</note>"


def musicxml(*bars, key="", title="Güneş Doğdu"):
    opening = (
        f"<attributes><divisions>2</divisions><key>{key}</key>"
        "<time><beats>4</beats><beat-type>4</beat-type></time></attributes><sound tempo='120'/>"
    )
    measures = "".join(f"<measure>{opening * (not n)}{bar}</measure>" for n, bar in enumerate(bars))
    return (
        f"<?xml version='1.0' encoding='UTF-8'?><score-partwise><work><work-title>{title}"
        f"</work-title></work><part id='P1'>{measures}</part></score-partwise>"
    )


def tar_of(files, mode="w:gz"):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode=mode) as archive:
        for name, text in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(text.encode())
            archive.addfile(member, io.BytesIO(text.encode()))
    return packed.getvalue()


@contextmanager
def archive_server(body, *, claimed=None, status=200):
    """Yields a local address that redirects to `body`. A `claimed` length of 0 sends none."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            if self.path == "/tag":
                self.send_response(302)
                self.send_header("Location", "/archive")
                self.end_headers()
                return
            self.send_response(status)
            if claimed != 0:
                self.send_header("Content-Length", str(claimed or len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/tag"
        finally:
            server.shutdown()
