<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense;

/** As much of a database as the plugin needs. `#__` is the table prefix, and parameters are named. */
interface Database
{
    /** @return list<array<string, mixed>> */
    public function select(string $sql): array;

    /** @param array<string, string|int> $parameters */
    public function execute(string $sql, array $parameters): void;
}
