<?php

declare(strict_types=1);

namespace Keydesk\Client\Internal;

use Keydesk\Client\Entitlements;
use Keydesk\Client\LicenseException;

/**
 * Reads a JSON object as strictly as the other verifiers do, where PHP alone would take "1" or 1.0 for 1.
 *
 * @internal
 */
final class Fields
{
    /**
     * @param array<string, string> $types By field: `string`, `int`, `count`, `strings`, `bools` or `limits`. A `?`
     *     in front makes it optional, and null then counts as absent.
     * @return array<string, mixed> Those fields that are present.
     */
    public static function read(string $json, array $types, string $reason): array
    {
        $object = json_decode($json);
        $fields = [];
        foreach ($types as $name => $type) {
            $value = $object instanceof \stdClass ? $object->$name ?? null : null;
            if ($value === null && $type[0] === '?') {
                continue;
            }
            if ($type === 'limits' && is_object($value)) {
                // Other issuers write null for unlimited.
                $value = (object) array_map(static fn ($limit) => $limit ?? Entitlements::UNLIMITED, (array) $value);
            }
            if (!self::fits($value, ltrim($type, '?'))) {
                throw new LicenseException($reason, "The license data has no usable `$name`. Ask the vendor for help.");
            }
            $fields[$name] = is_object($value) ? (array) $value : $value;
        }

        return $fields;
    }

    /** @param mixed $value */
    private static function fits($value, string $type): bool
    {
        switch ($type) {
            case 'string':
                return is_string($value);
            case 'int':
                return is_int($value);
            case 'count':
                return is_int($value) && $value >= 0 && $value <= 0xFFFFFFFF;
            case 'strings':
                return is_array($value) && self::all($value, 'is_string');
            default:
                return is_object($value) && self::all((array) $value, $type === 'bools' ? 'is_bool' : 'is_int');
        }
    }

    /** @param mixed[] $values */
    private static function all(array $values, callable $test): bool
    {
        return count(array_filter($values, $test)) === count($values);
    }
}
