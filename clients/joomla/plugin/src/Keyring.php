<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense;

use Keydesk\Client\Internal\Record;
use Keydesk\Client\Internal\Vault;
use Keydesk\Client\Key;

/** Every key that may have a seat here, encrypted. A key outlasts the settings until its seat has been freed. */
final class Keyring
{
    private PluginData $data;
    private string $secret;

    public function __construct(PluginData $data, string $secret)
    {
        $this->data = $data;
        $this->secret = $secret;
    }

    /** @return array<string, string> By the name of its slot. */
    public function keys(): array
    {
        $keys = [];
        foreach (preg_grep('/^' . Slot::PREFIX . '/', array_keys($this->data->all())) as $name) {
            $record = (new Vault(new Slot($this->data, $name), $this->secret))->load();
            if ($record !== null) {
                $keys[$name] = $record->key;
            }
        }

        return $keys;
    }

    /** The key's slot. A new one holds the key before the server is asked, since a lost reply can take a seat too. */
    public function hold(string $key): Slot
    {
        foreach ($this->keys() as $name => $held) {
            if (Key::same($held, $key)) {
                return new Slot($this->data, $name);
            }
        }
        $slot = new Slot($this->data, Slot::newName());
        $record = new Record();
        $record->key = $key;
        (new Vault($slot, $this->secret))->save($record);

        return $slot;
    }
}
