<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense;

use Keydesk\Client\Key;

/** The license keys in the plugin's parameters: `key`, and the rows of the subform `more`. */
final class Settings
{
    /** @return list<string> */
    public static function keys(string $json): array
    {
        $params = (array) json_decode($json, true);
        $entered = array_column([$params, ...array_values((array) ($params['more'] ?? []))], 'key');

        return self::distinct(array_map('strval', array_filter($entered, 'is_scalar')));
    }

    /**
     * @param string[] $entered
     * @return list<string> Cleaned, and each once.
     */
    public static function distinct(array $entered): array
    {
        $keys = [];
        foreach (array_map([Key::class, 'clean'], $entered) as $key) {
            if ($key !== '' && !self::has($keys, $key)) {
                $keys[] = $key;
            }
        }

        return $keys;
    }

    /** @param list<string> $keys */
    public static function json(array $keys): string
    {
        $params = ['key' => array_shift($keys) ?? ''];
        foreach ($keys as $index => $key) {
            $params['more']["more$index"] = ['key' => $key];
        }

        return (string) json_encode($params);
    }

    /** @param string[] $keys */
    public static function has(array $keys, string $key): bool
    {
        return array_filter($keys, static fn (string $other): bool => Key::same($other, $key)) !== [];
    }
}
