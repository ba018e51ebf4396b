<?php

declare(strict_types=1);

namespace Keydesk\Client\Internal;

use Keydesk\Client\LicenseException;

/**
 * The `payload.signature` wrapping that offline keys and revocation lists share.
 *
 * @internal
 */
final class Envelope
{
    /** The payload, if a trusted key signed it after `$context`. No JSON is parsed before that is known. */
    public static function open(string $input, int $maxBytes, PublicKeys $keys, string $context = ''): string
    {
        if (strlen($input) > $maxBytes) {
            $size = $maxBytes / 1024;
            throw new LicenseException('too_large', "The input is larger than $size KiB. Check the file.");
        }
        $tidied = Text::tidy(Text::decode($input));
        if ($tidied === '') {
            throw new LicenseException('empty', 'No license data was found. Paste or load what the vendor sent.');
        }
        $parts = explode('.', $tidied, 3);
        [$payload, $signature] = count($parts) === 2 ? array_map([Text::class, 'fromBase64'], $parts) : [null, null];
        if (($payload ?? '') === '' || strlen($signature ?? '') !== SODIUM_CRYPTO_SIGN_BYTES) {
            throw new LicenseException('malformed', 'The license data is damaged. Copy all of it again.');
        }
        if (!$keys->signed($context . $payload, $signature)) {
            throw new LicenseException(
                'bad_signature',
                'The license data was altered, or signed with a key that this product does not trust. '
                . 'Copy it again, or ask the vendor for a new copy.'
            );
        }

        return $payload;
    }
}
