<?php

declare(strict_types=1);

namespace Keydesk\Client\Internal;

use Keydesk\Client\LicenseException;

/**
 * Gets the original text back from whatever editors and mail programs made of it.
 *
 * @internal
 */
final class Text
{
    /** For a character class: the soft hyphen, zero-width characters, direction marks and the byte-order mark. */
    public const INVISIBLE = '\x{AD}\x{200B}-\x{200F}\x{202A}-\x{202E}\x{2060}-\x{2069}\x{FEFF}';

    private const WHITE_SPACE = '\t-\r\x{85}\p{Z}';
    private const QUOTING = '><"\'`«»\x{2018}-\x{201F}';

    /** UTF-8 from UTF-8 or UTF-16. */
    public static function decode(string $bytes): string
    {
        // Our formats are mostly ASCII and hold no NUL, so a zero is the high half of a UTF-16 unit.
        $zero = strpos($bytes, "\0");
        $order = ["\xFF\xFE" => 'v', "\xFE\xFF" => 'n'][substr($bytes, 0, 2)]
            ?? ($zero === false ? null : ($zero % 2 === 1 ? 'v' : 'n'));
        $text = $order === null ? $bytes : self::fromUtf16($bytes, $order);
        if ($text === null || !preg_match('//u', $text)) {
            throw new LicenseException('not_text', 'The input is not UTF-8 or UTF-16 text. Check the file.');
        }

        return $text;
    }

    /** Drops padding and whatever transport added. That is safe: a signature covers the decoded bytes. */
    public static function tidy(string $text): string
    {
        $noise = '/[=' . self::WHITE_SPACE . self::INVISIBLE . self::QUOTING . ']/u';

        return strtr(preg_replace($noise, '', $text) ?? '', '+/', '-_');
    }

    /** Decodes what has been through tidy(). */
    public static function fromBase64(string $tidied): ?string
    {
        try {
            return sodium_base642bin($tidied, SODIUM_BASE64_VARIANT_URLSAFE_NO_PADDING);
        } catch (\SodiumException $malformed) {
            return null;
        }
    }

    /** JSON's escapes are UTF-16 units, so its parser converts them where mbstring and iconv may be missing. */
    private static function fromUtf16(string $bytes, string $order): ?string
    {
        if (strlen($bytes) % 2 === 1) {
            return null;
        }
        $escape = $order === 'v' ? '\\\\u$2$1' : '\\\\u$1$2';

        return json_decode('"' . preg_replace('/(..)(..)/', $escape, bin2hex($bytes)) . '"');
    }
}
