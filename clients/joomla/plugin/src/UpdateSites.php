<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense;

/** This vendor's rows among Joomla's update sites. `location` is left alone, since updates and Rebuild reset it. */
final class UpdateSites
{
    /** The width of Joomla's column. */
    private const MAX_QUERY_BYTES = 1000;

    private Database $database;
    private Vendor $vendor;

    public function __construct(Database $database, Vendor $vendor)
    {
        $this->database = $database;
        $this->vendor = $vendor;
    }

    /** @return array<int, UpdateSite> By id. */
    public function all(): array
    {
        $sites = [];
        $sql = 'SELECT update_site_id, name, location, extra_query FROM #__update_sites ORDER BY name';
        foreach ($this->database->select($sql) as $row) {
            if ($this->vendor->serves($row['location'])) {
                $sites[(int) $row['update_site_id']] = new UpdateSite($row);
            }
        }

        return $sites;
    }

    /** Gives the site a key, or takes it away if the query is empty. */
    public function write(UpdateSite $site, string $query): void
    {
        if (strlen($query) > self::MAX_QUERY_BYTES) {
            throw new \RuntimeException('The key is longer than Joomla can store. Check what was pasted.');
        }
        // An update that was already found has a copy, which Joomla uses when the site has none.
        foreach (['#__update_sites', '#__updates'] as $table) {
            $this->database->execute(
                "UPDATE $table SET extra_query = :query WHERE update_site_id = :id",
                ['query' => $query, 'id' => $site->id]
            );
        }
    }

    /** Joomla would otherwise go on for hours with what it was offered before. */
    public function lookAgain(UpdateSite $site): void
    {
        $this->database->execute(
            'UPDATE #__update_sites SET last_check_timestamp = 0 WHERE update_site_id = :id',
            ['id' => $site->id]
        );
    }

    /** @return list<array<string, mixed>> The updates that Joomla has found on the site. */
    public function found(UpdateSite $site): array
    {
        return $this->database->select(
            "SELECT update_id, name, version FROM #__updates WHERE update_site_id = {$site->id}"
        );
    }

    /** Sets the feed that Joomla reads again just before it installs that update. */
    public function point(int $update, string $feed): void
    {
        $this->database->execute(
            'UPDATE #__updates SET detailsurl = :feed WHERE update_id = :id',
            ['feed' => $feed, 'id' => $update]
        );
    }
}
