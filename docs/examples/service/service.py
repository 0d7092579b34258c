"""A small service that turns a duration such as 1h30m into seconds. Its second release mishandles weeks."""

import os
import re
from http.server import BaseHTTPRequestHandler, HTTPServer

UNITS = {"s": 1, "m": 60, "h": 3600, "d": 86400, "w": 604800}


class Durations(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        _, release, text = self.path.split("/")
        units = UNITS | {"w": 432000} if release == "v2" else UNITS
        seconds = sum(int(count) * units[unit] for count, unit in re.findall(r"(\d+)([smhdw])", text))
        self.send_response(200)
        self.end_headers()
        self.wfile.write(b"%d" % seconds)

    def log_message(self, *_: object) -> None:
        pass


HTTPServer(("127.0.0.1", int(os.environ.get("PORT", 8765))), Durations).serve_forever()
