<?php

declare(strict_types=1);

namespace Keydesk\Client;

/** A file that only its owner can read. Its folder must exist, and should be outside the web root. */
final class FileStore implements Store
{
    private string $path;

    public function __construct(string $path)
    {
        $this->path = $path;
    }

    public function read(): ?string
    {
        $value = is_file($this->path) ? @file_get_contents($this->path) : false;

        return $value === false ? null : $value;
    }

    public function write(string $value): void
    {
        // Beside the file, because a rename is atomic only within one file system.
        $draft = $this->path . '.' . bin2hex(random_bytes(6));
        $written = @touch($draft)
            && @chmod($draft, 0600)
            && @file_put_contents($draft, $value) === strlen($value)
            && @rename($draft, $this->path);
        if (!$written) {
            @unlink($draft);
            throw new \RuntimeException("Cannot write {$this->path}. Check that its folder exists and is writable.");
        }
    }

    public function clear(): void
    {
        if (!@unlink($this->path) && file_exists($this->path)) {
            throw new \RuntimeException("Cannot delete {$this->path}. Check that its folder is writable.");
        }
    }
}
