import type { SigningKeyView } from "@/api";

export function pythonSnippet(keys: readonly SigningKeyView[]): string {
  return `import base64, json, re, time
from nacl.exceptions import BadSignatureError
from nacl.signing import VerifyKey

PUBLIC_KEYS = [
${keys.map((key) => `    "${key.hex}",  # ${key.stage}`).join("\n")}
]

def read_license(token: str, deployment: str):
    """The claims of a key that works here and now, else None.
    Revocation lists and clock rollback are not checked."""
    try:
        parts = re.sub(r"[\\s=\\ufeff]", "", token).split(".")
        payload, signature = (base64.urlsafe_b64decode(part + "==") for part in parts)
    except ValueError:
        return None
    for key in PUBLIC_KEYS:
        try:
            claims = json.loads(VerifyKey(bytes.fromhex(key)).verify(payload, signature))
        except (BadSignatureError, ValueError):
            continue
        here = deployment in (claims.get("deployment_ids") or [deployment])
        end = claims["exp"] + claims.get("grace_days", 14) * 86400
        return claims if here and claims["iat"] - 86400 <= int(time.time()) <= end else None
    return None
`;
}
