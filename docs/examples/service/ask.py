"""Prints the service's answer: ask.py RELEASE DURATION."""

import os
import socket
import sys

release, duration = sys.argv[1:]
try:
    with socket.create_connection(("127.0.0.1", int(os.environ.get("PORT", 8765)))) as connection:
        connection.sendall(f"GET /{release}/{duration} HTTP/1.0\r\n\r\n".encode())
        print(connection.makefile().read().rpartition("\n")[2])
except ConnectionRefusedError:
    sys.exit(75)  # The service is not up yet, so relest tries again.
