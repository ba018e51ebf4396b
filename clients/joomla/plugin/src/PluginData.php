<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense;

use Keydesk\Client\Store;

/** What the plugin remembers, in its own row of the extensions table, which outlasts updates and a cleared cache. */
final class PluginData implements Store
{
    private const ROW = "type = 'plugin' AND folder = 'system' AND element = 'keydeskvendorlicense'";

    private Database $database;

    public function __construct(Database $database)
    {
        $this->database = $database;
    }

    /** The domain on which the key was last saved. */
    public function domain(): ?string
    {
        return $this->all()['domain'] ?? null;
    }

    public function setDomain(?string $domain): void
    {
        $this->set('domain', $domain);
    }

    /** Whether this is the key that the client's record is about. */
    public function wasActivated(string $key): bool
    {
        return hash_equals($this->all()['activated'] ?? '', hash('sha256', $key));
    }

    public function setActivated(string $key): void
    {
        $this->set('activated', hash('sha256', $key));
    }

    public function read(): ?string
    {
        return $this->all()['record'] ?? null;
    }

    public function write(string $value): void
    {
        $this->set('record', $value);
    }

    public function clear(): void
    {
        $this->set('record', null);
    }

    /** @return array<string, string> */
    private function all(): array
    {
        $rows = $this->database->select('SELECT custom_data FROM #__extensions WHERE ' . self::ROW);
        $data = json_decode($rows[0]['custom_data'] ?? '', true);

        return is_array($data) ? array_filter($data, 'is_string') : [];
    }

    private function set(string $name, ?string $value): void
    {
        $this->database->execute(
            'UPDATE #__extensions SET custom_data = :data WHERE ' . self::ROW,
            ['data' => (string) json_encode([$name => $value] + $this->all())]
        );
    }
}
