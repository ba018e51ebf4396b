<?php

declare(strict_types=1);

namespace Keydesk\Joomla\Tests;

use Keydesk\Plugin\System\KeydeskvendorLicense\Database;

/** The columns of Joomla's tables that the plugin uses, in SQLite. */
final class Tables implements Database
{
    private \PDO $pdo;

    public function __construct()
    {
        $this->pdo = new \PDO('sqlite::memory:', null, null, [\PDO::ATTR_ERRMODE => \PDO::ERRMODE_EXCEPTION]);
        $this->pdo->exec("
            CREATE TABLE jos_update_sites (
                update_site_id INTEGER PRIMARY KEY, name, location, extra_query, last_check_timestamp
            );
            CREATE TABLE jos_updates (
                update_id INTEGER PRIMARY KEY, update_site_id INTEGER, name, version, detailsurl, extra_query
            );
            CREATE TABLE jos_extensions (
                extension_id INTEGER PRIMARY KEY, type, folder, element, enabled, params, custom_data
            );
        ");
        $this->addPlugin('keydeskvendorlicense');
    }

    public function select(string $sql): array
    {
        return $this->pdo->query(str_replace('#__', 'jos_', $sql))->fetchAll(\PDO::FETCH_ASSOC);
    }

    public function execute(string $sql, array $parameters): void
    {
        $this->pdo->prepare(str_replace('#__', 'jos_', $sql))->execute($parameters);
    }

    /** An update site, on which Joomla has already found version 2.0.0. Gives that update's id. */
    public function addSite(string $location, string $query = '', string $name = 'Updates'): int
    {
        $this->execute('INSERT INTO #__update_sites VALUES (NULL, ?, ?, ?, 1)', [$name, $location, $query]);
        $this->execute(
            "INSERT INTO #__updates VALUES (NULL, last_insert_rowid(), ?, '2.0.0', ?, ?)",
            [$name, $location, $query]
        );

        return (int) $this->pdo->lastInsertId();
    }

    public function addPlugin(string $element, string $params = '{}', string $data = ''): int
    {
        $this->execute(
            "INSERT INTO #__extensions VALUES (NULL, 'plugin', 'system', ?, 1, ?, ?)",
            [$element, $params, $data]
        );

        return (int) $this->pdo->lastInsertId();
    }

    /** @return list<mixed> */
    public function column(string $table, string $name): array
    {
        return array_column($this->select("SELECT $name FROM $table ORDER BY rowid"), $name);
    }

    /** @return list<string> */
    public function queries(string $table = '#__update_sites'): array
    {
        return $this->column($table, 'extra_query');
    }
}
