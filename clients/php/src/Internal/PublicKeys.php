<?php

declare(strict_types=1);

namespace Keydesk\Client\Internal;

/**
 * The Ed25519 keys that the product trusts.
 *
 * @internal
 */
final class PublicKeys
{
    /** An Ed25519 SubjectPublicKeyInfo is always these bytes and then the key, so no DER parser is needed. */
    private const SPKI_PREFIX = "\x30\x2A\x30\x05\x06\x03\x2B\x65\x70\x03\x21\x00";

    /** @var string[] */
    private array $keys;

    /** @param string[] $keys Each as its 32 bytes or its DER, in hex or base64, or as PEM. */
    public function __construct(array $keys)
    {
        if ($keys === []) {
            throw new \InvalidArgumentException('Give at least one public key.');
        }
        $this->keys = array_map(static fn (string $key): string => self::parse($key), $keys);
    }

    /** libsodium is strict: it refuses an unreduced scalar, and a key or an R of small order. */
    public function signed(string $message, string $signature): bool
    {
        if (strlen($signature) !== SODIUM_CRYPTO_SIGN_BYTES) {
            return false;
        }
        foreach ($this->keys as $key) {
            if (sodium_crypto_sign_verify_detached($signature, $message, $key)) {
                return true;
            }
        }

        return false;
    }

    private static function parse(string $text): string
    {
        if (preg_match('/-----BEGIN PUBLIC KEY-----(.*?)-----END PUBLIC KEY-----/s', $text, $block)) {
            $key = self::fromDer(Text::fromBase64(Text::tidy($block[1])) ?? '');
        } else {
            $tidied = Text::tidy($text);
            $isHex = preg_match('/^([0-9a-f]{64}|[0-9a-f]{88})$/iD', $tidied);
            $bytes = (string) ($isHex ? hex2bin($tidied) : Text::fromBase64($tidied));
            $key = strlen($bytes) === SODIUM_CRYPTO_SIGN_PUBLICKEYBYTES ? $bytes : self::fromDer($bytes);
        }
        try {
            // Only for its checks: the length, and a point on the curve that nobody can forge signatures for.
            sodium_crypto_sign_ed25519_pk_to_curve25519($key);
        } catch (\SodiumException $unusable) {
            throw new \InvalidArgumentException('This is not a usable Ed25519 public key in hex, base64 or PEM.');
        }

        return $key;
    }

    private static function fromDer(string $der): string
    {
        return strpos($der, self::SPKI_PREFIX) === 0 ? (string) substr($der, strlen(self::SPKI_PREFIX)) : '';
    }
}
