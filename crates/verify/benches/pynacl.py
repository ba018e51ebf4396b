"""PyNaCl's side of the `tokens` benchmark.

Arguments: the seed in hex, and a token. Each input line, `sign N` or `verify N`, is
answered with the seconds that N operations took, so start-up and pipes are not timed.
"""

import json
import sys
import time
from base64 import urlsafe_b64decode, urlsafe_b64encode

from nacl.signing import SigningKey

SIGNING_KEY = SigningKey(bytes.fromhex(sys.argv[1]))
VERIFY_KEY = SIGNING_KEY.verify_key
TOKEN = sys.argv[2]
CLAIMS = json.loads(urlsafe_b64decode(TOKEN.split(".")[0] + "=="))
# json.dumps with options would build a new encoder on every call.
ENCODER = json.JSONEncoder(separators=(",", ":"))


def sign() -> str:
    payload = ENCODER.encode(CLAIMS).encode()
    signature = SIGNING_KEY.sign(payload).signature
    text = urlsafe_b64encode(payload).rstrip(b"=") + b"." + urlsafe_b64encode(signature)
    return text.rstrip(b"=").decode()


def verify() -> bool:
    payload, signature = TOKEN.split(".")
    signed = VERIFY_KEY.verify(
        urlsafe_b64decode(payload + "=="), urlsafe_b64decode(signature + "==")
    )
    claims = json.loads(signed)
    return "plant-7" in claims["deployment_ids"] and time.time() <= claims["exp"]


def main() -> None:
    if sign() != TOKEN or not verify():
        sys.exit("PyNaCl and Keydesk are not working on the same bytes")
    for line in sys.stdin:
        name, count = line.split()
        operation = {"sign": sign, "verify": verify}[name]
        start = time.perf_counter()
        for _ in range(int(count)):
            operation()
        print(time.perf_counter() - start, flush=True)


if __name__ == "__main__":
    main()
