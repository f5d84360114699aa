"""Other people's programs, which a machine may lack."""

import os
import shutil
import subprocess
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest

needs_gdal = pytest.mark.skipif(not shutil.which("ogrinfo"), reason="no GDAL: install gdal-bin")


def page_in_browser(folder, name):
    """A page as Chromium has built it. It comes over the loopback address: a snap cannot read /tmp."""
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not browser:
        pytest.skip("no Chromium")
    flags = ["--headless", "--disable-gpu", "--disable-background-networking", "--disable-component-update"]
    flags += ["--no-first-run", "--no-proxy-server", f"--user-data-dir={folder / 'profile'}", "--dump-dom"]
    if os.geteuid() == 0:
        flags.append("--no-sandbox")  # it will not start as root otherwise
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)) as server:
        Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            url = f"http://127.0.0.1:{server.server_port}/{name}"
            return subprocess.run([browser, *flags, url], capture_output=True, timeout=120, check=True).stdout
        finally:
            server.shutdown()
