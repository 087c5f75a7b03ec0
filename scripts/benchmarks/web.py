"""`kenning serve` on loopback. These times are elapsed ones, and the memory is the server's own."""

import json
import re
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

from .harness import Bench, Run
from .tables import Rows, timing
from .yokai import positions


def request(url: str, process: int, path: str, body: object = None) -> Run:
    connection, start = HTTPConnection(urlsplit(url).netloc), time.perf_counter()
    text = None if body is None else json.dumps(body)
    connection.request("POST" if text else "GET", path, text, {"Content-Type": "application/json"})
    response = connection.getresponse()
    out, seconds = response.read().decode(), time.perf_counter() - start
    connection.close()
    if response.status != 200:
        raise SystemExit(f"{path} was answered with {response.status}")
    kilobytes = re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{process}/status").read_text())[0]
    return Run(out, seconds, int(kilobytes) / 1024)


def speed(bench: Bench) -> Rows:
    views = list(positions(bench, 5))
    command = [bench.kenning, "serve", "--port", "0"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as server:
        assert server.stdout
        url = server.stdout.readline().strip()

        def advise(view: str) -> Run:
            return request(url, server.pid, "/api/yokai/plan", {"text": view})

        try:
            yield timing("`serve`, advice in Yōkai", map(advise, views))
            with ThreadPoolExecutor(50) as pool:
                crowd = pool.map(advise, views[:50])
                pages = [request(url, server.pid, "/yokai") for _ in range(20)]
                yield timing("`serve`, 50 such requests at once", crowd)
            yield timing("`serve`, a page meanwhile", pages)
        finally:
            server.terminate()
