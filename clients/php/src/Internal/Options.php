<?php

declare(strict_types=1);

namespace Keydesk\Client\Internal;

/** @internal */
final class Options
{
    /**
     * Fills in defaults. A misspelt name is an error, since ignoring `domian` would switch a check off.
     *
     * @param array<string, mixed> $given
     * @param list<string> $required
     * @param array<string, mixed> $defaults
     * @return array<string, mixed>
     */
    public static function resolve(array $given, array $required, array $defaults): array
    {
        $unknown = array_diff(array_keys($given), $required, array_keys($defaults));
        if ($unknown !== []) {
            throw new \InvalidArgumentException('Unknown option: ' . implode(', ', $unknown) . '.');
        }
        $given = array_filter($given, static fn ($value): bool => $value !== null);
        $missing = array_diff($required, array_keys($given));
        if ($missing !== []) {
            throw new \InvalidArgumentException('Missing option: ' . implode(', ', $missing) . '.');
        }

        return $given + $defaults;
    }
}
