"""An independent issuer and validator, each of which knows one alphabet only.

`sign ALPHABET SEED_HEX JSON...` prints a token for each set of claims.
`verify ALPHABET PUBLIC_KEY_HEX TOKEN...` prints the claims of each token.
"""

import base64
import json
import sys

from nacl.signing import SigningKey, VerifyKey


def encode(data: bytes, alphabet: str) -> str:
    if alphabet == "base64":
        return base64.b64encode(data).decode()
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


def decode(text: str, alphabet: str) -> bytes:
    data = base64.urlsafe_b64decode(text + "==")
    if encode(data, alphabet) != text:
        raise ValueError(f"not canonical {alphabet}: {text}")
    return data


def main(action: str, alphabet: str, key_hex: str, *items: str) -> None:
    key = bytes.fromhex(key_hex)
    for item in items:
        if action == "sign":
            # Sorted, spaced and escaped: not the bytes that Keydesk would write.
            payload = json.dumps(json.loads(item), sort_keys=True).encode()
            signature = SigningKey(key).sign(payload).signature
            print(f"{encode(payload, alphabet)}.{encode(signature, alphabet)}")
        else:
            payload, signature = (decode(part, alphabet) for part in item.split("."))
            print(json.dumps(json.loads(VerifyKey(key).verify(payload, signature))))


if __name__ == "__main__":
    main(*sys.argv[1:])
