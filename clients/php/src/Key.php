<?php

declare(strict_types=1);

namespace Keydesk\Client;

use Keydesk\Client\Internal\Text;

/** What can be told about a license key without asking the server. */
final class Key
{
    public const DLID = 'dlid';
    public const STRUCTURED = 'structured';
    public const IMPORTED = 'imported';

    private const MAX_BYTES = 16384;
    private const WRAPPING = '[\s\p{Z}"\'`“”„‘’«»]';
    private const STRUCTURED_SHAPE = '/^[A-Z0-9]+-(API|SCRIPT|PLUGIN|SAAS|THEME|CONSULT)-[0-9A-F]{8}-[0-9]{8}'
        . '-[A-HJKMNP-Z2-9]{9}-[0-9A-F]{8}$/iD';

    /** Drops what pasting adds: spaces and quotes around the key, and invisible characters anywhere. */
    public static function clean(string $input): string
    {
        $noise = ['/[' . Text::INVISIBLE . ']/u', '/^' . self::WRAPPING . '+|' . self::WRAPPING . '+$/uD'];

        return preg_replace($noise, '', $input) ?? '';
    }

    /**
     * One of the constants, or null for what cannot be a key.
     *
     * Only the shape is judged: a structured key's checksum needs a secret that must stay with the vendor.
     */
    public static function format(string $input): ?string
    {
        $key = self::clean($input);
        if ($key === '' || strlen($key) > self::MAX_BYTES || preg_match('/[\p{Cc}•]/u', $key)) {
            return null;
        }
        if (preg_match('/^[0-9a-f]{32}$/iD', $key)) {
            return self::DLID;
        }

        return preg_match(self::STRUCTURED_SHAPE, $key) ? self::STRUCTURED : self::IMPORTED;
    }

    /** Enough to tell keys apart, and never enough to guess the rest. */
    public static function mask(string $input): string
    {
        $characters = preg_split('//u', self::clean($input), -1, PREG_SPLIT_NO_EMPTY) ?: [];
        $head = count($characters) >= 24 ? array_slice($characters, 0, 4) : [];
        $tail = count($characters) >= 12 ? array_slice($characters, -4) : [];

        return implode($head) . '••••••••' . implode($tail);
    }

    /**
     * Whether the server would take both for one key.
     *
     * @internal
     */
    public static function same(string $one, string $other): bool
    {
        // A pattern, because strtolower knows only ASCII and mbstring may be missing.
        return preg_match('/^' . preg_quote(self::clean($one), '/') . '$/iuD', self::clean($other)) === 1;
    }
}
