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
            CREATE TABLE jos_update_sites (update_site_id INTEGER PRIMARY KEY, name, location, extra_query);
            CREATE TABLE jos_updates (update_site_id INTEGER, extra_query);
            CREATE TABLE jos_extensions (type, folder, element, custom_data);
            INSERT INTO jos_extensions VALUES ('plugin', 'system', 'keydeskvendorlicense', '');
        ");
    }

    public function select(string $sql): array
    {
        return $this->pdo->query(str_replace('#__', 'jos_', $sql))->fetchAll(\PDO::FETCH_ASSOC);
    }

    public function execute(string $sql, array $parameters): void
    {
        $this->pdo->prepare(str_replace('#__', 'jos_', $sql))->execute($parameters);
    }

    /** An update site, with an update that Joomla has already found on it. */
    public function addSite(string $location, string $query = '', string $name = 'Updates'): void
    {
        $this->execute('INSERT INTO #__update_sites VALUES (NULL, ?, ?, ?)', [$name, $location, $query]);
        $this->execute('INSERT INTO #__updates VALUES (last_insert_rowid(), ?)', [$query]);
    }

    /** @return list<string> */
    public function queries(string $table = '#__update_sites'): array
    {
        return array_column($this->select("SELECT extra_query FROM $table ORDER BY update_site_id"), 'extra_query');
    }
}
