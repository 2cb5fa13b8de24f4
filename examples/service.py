"""A trend test behind HTTP: python examples/service.py, then POST a JSON list of numbers."""

import json
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import fccm_rs as fc

MAX_BYTES = 1_000_000


class Handler(BaseHTTPRequestHandler):
    def do_POST(self) -> None:
        try:
            length = int(self.headers.get("Content-Length", 0))
            if not 0 < length <= MAX_BYTES:
                raise ValueError(f"send between 1 and {MAX_BYTES} bytes")
            status, reply = 200, fc.tmin_test(json.loads(self.rfile.read(length))).to_dict()
        except ValueError as error:  # fc.InputError is one, and its message is fit to show
            status, reply = 400, {"error": str(error)}
        body = json.dumps(reply, allow_nan=False).encode()
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)


def make_server(port: int) -> ThreadingHTTPServer:
    fc.tmin_test(fc.RandomWalk().simulate(100))  # loads the tables before the first request
    return ThreadingHTTPServer(("127.0.0.1", port), Handler)


if __name__ == "__main__":
    make_server(8000).serve_forever()
