<?php

declare(strict_types=1);

namespace Keydesk\Client\Tests\Support;

use Keydesk\Client\FileStore;
use Keydesk\Client\Store;

/** A real file, with something that happens before each use of it, such as a failure. */
final class FailingStore implements Store
{
    private FileStore $file;
    private \Closure $before;

    /** @param \Closure(string): void $before Given `read`, `write` or `clear`. */
    public function __construct(string $path, \Closure $before)
    {
        $this->file = new FileStore($path);
        $this->before = $before;
    }

    public function read(): ?string
    {
        ($this->before)('read');

        return $this->file->read();
    }

    public function write(string $value): void
    {
        ($this->before)('write');
        $this->file->write($value);
    }

    public function clear(): void
    {
        ($this->before)('clear');
        $this->file->clear();
    }
}
