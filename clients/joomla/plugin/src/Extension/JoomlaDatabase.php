<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense\Extension;

use Joomla\Database\DatabaseInterface;
use Joomla\Database\ParameterType;
use Keydesk\Plugin\System\KeydeskvendorLicense\Database;

final class JoomlaDatabase implements Database
{
    private DatabaseInterface $driver;

    public function __construct(DatabaseInterface $driver)
    {
        $this->driver = $driver;
    }

    public function select(string $sql): array
    {
        return $this->driver->setQuery($sql)->loadAssocList();
    }

    public function execute(string $sql, array $parameters): void
    {
        $query = $this->driver->getQuery(true)->setQuery($sql);
        foreach ($parameters as $name => $value) {
            // Joomla binds by reference, so each parameter needs a variable of its own.
            $query->bind(":$name", $parameters[$name], is_int($value) ? ParameterType::INTEGER : ParameterType::STRING);
        }
        $this->driver->setQuery($query)->execute();
    }
}
