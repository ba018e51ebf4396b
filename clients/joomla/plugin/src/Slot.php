<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense;

use Keydesk\Client\Store;

/** Where the client keeps its record of one key. */
final class Slot implements Store
{
    /** Every slot's name starts with this. The first plugin had one slot, with this very name. */
    public const PREFIX = 'record';

    private PluginData $data;
    private string $name;

    public function __construct(PluginData $data, string $name)
    {
        $this->data = $data;
        $this->name = $name;
    }

    public static function newName(): string
    {
        return self::PREFIX . '-' . bin2hex(random_bytes(6));
    }

    public function read(): ?string
    {
        return $this->data->all()[$this->name] ?? null;
    }

    public function write(string $value): void
    {
        $this->data->set($this->name, $value);
    }

    public function clear(): void
    {
        $this->data->set($this->name, null);
    }
}
