<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense;

/**
 * The plugin's element follows the vendor's name, so after a rename Joomla sees the new export as another plugin.
 *
 * This runs while the plugin's files are being replaced, when an earlier version of its other classes may be loaded.
 * So it reads the rows itself, and not through PluginData.
 */
final class Takeover
{
    private const ELEMENT = 'keydeskvendorlicense';

    private Database $database;
    private string $plugins;

    /** @param string $plugins The folder of Joomla's system plugins. */
    public function __construct(Database $database, string $plugins)
    {
        $this->database = $database;
        $this->plugins = $plugins;
    }

    /**
     * Takes the keys of the vendor's other plugins, and switches those off. The server is not asked, so seats stay.
     *
     * @return array<int, string> The elements to uninstall, by extension id.
     */
    public function run(): array
    {
        $rows = array_column($this->database->select(
            'SELECT extension_id, element, params, custom_data FROM #__extensions'
            . " WHERE type = 'plugin' AND folder = 'system' ORDER BY extension_id"
        ), null, 'element');
        $own = $rows[self::ELEMENT];
        unset($rows[self::ELEMENT]);

        $earlier = [];
        foreach (array_filter($rows, fn (array $row): bool => $this->isSameVendor($row['element'])) as $row) {
            $own = self::merged($own, $row);
            $this->database->execute(
                'UPDATE #__extensions SET params = :params, custom_data = :data WHERE extension_id = :id',
                ['params' => $own['params'], 'data' => $own['custom_data'], 'id' => (int) $own['extension_id']]
            );
            // Emptied too, in case Joomla will not uninstall it: a key that is removed later must not come back.
            $this->database->execute(
                "UPDATE #__extensions SET enabled = 0, params = '{}', custom_data = '' WHERE extension_id = :id",
                ['id' => (int) $row['extension_id']]
            );
            $earlier[(int) $row['extension_id']] = $row['element'];
        }

        return $earlier;
    }

    private function isSameVendor(string $element): bool
    {
        $own = Vendor::fromFile("{$this->plugins}/" . self::ELEMENT . '/vendor.json');
        try {
            $other = Vendor::fromFile("{$this->plugins}/$element/vendor.json");
        } catch (\RuntimeException $notFromKeydesk) {
            return false;
        }

        return strcasecmp($own->publicKey, $other->publicKey) === 0
            || ($own->serves("{$other->server}/") && $other->serves("{$own->server}/"));
    }

    /**
     * @param array<string, mixed> $own
     * @param array<string, mixed> $other
     * @return array<string, mixed>
     */
    private static function merged(array $own, array $other): array
    {
        $keys = [...Settings::keys((string) $own['params']), ...Settings::keys((string) $other['params'])];
        $own['params'] = Settings::json(Settings::distinct($keys));

        $data = (array) json_decode((string) $own['custom_data'], true);
        foreach ((array) json_decode((string) $other['custom_data'], true) as $name => $value) {
            $data += [strpos((string) $name, Slot::PREFIX) === 0 ? Slot::newName() : $name => $value];
        }
        $own['custom_data'] = (string) json_encode($data);

        return $own;
    }
}
