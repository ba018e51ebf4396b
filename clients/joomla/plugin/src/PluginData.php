<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense;

/** What the plugin remembers, in its own row of the extensions table, which outlasts updates and a cleared cache. */
final class PluginData
{
    private const ROW = "type = 'plugin' AND folder = 'system' AND element = 'keydeskvendorlicense'";

    private Database $database;

    public function __construct(Database $database)
    {
        $this->database = $database;
    }

    /** @return list<string> The license keys in the settings. */
    public function keys(): array
    {
        $rows = $this->database->select('SELECT params FROM #__extensions WHERE ' . self::ROW);

        return Settings::keys($rows[0]['params'] ?? '');
    }

    /** The domain on which the keys were last saved. */
    public function domain(): ?string
    {
        return $this->all()['domain'] ?? null;
    }

    /** Whether a key was first saved on this domain in another folder, from which this site was then copied. */
    public function isCopy(string $domain, string $folder): bool
    {
        return $this->domain() === $domain && ($this->all()['folder'] ?? $folder) !== $folder;
    }

    public function setSite(?string $domain, ?string $folder): void
    {
        $this->set('domain', $domain);
        $this->set('folder', $folder);
    }

    /** @return array<string, string> */
    public function all(): array
    {
        $rows = $this->database->select('SELECT custom_data FROM #__extensions WHERE ' . self::ROW);
        $data = json_decode($rows[0]['custom_data'] ?? '', true);

        return is_array($data) ? array_filter($data, 'is_string') : [];
    }

    public function set(string $name, ?string $value): void
    {
        $this->database->execute(
            'UPDATE #__extensions SET custom_data = :data WHERE ' . self::ROW,
            ['data' => (string) json_encode(array_filter([$name => $value] + $this->all(), 'is_string'))]
        );
    }
}
