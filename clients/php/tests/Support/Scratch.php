<?php

declare(strict_types=1);

namespace Keydesk\Client\Tests\Support;

/** A temporary folder, deleted with this object. */
final class Scratch
{
    public string $path;

    public function __construct()
    {
        $this->path = sys_get_temp_dir() . '/keydesk-php-' . bin2hex(random_bytes(8));
        mkdir($this->path, 0700);
    }

    public function __destruct()
    {
        $tree = new \RecursiveDirectoryIterator($this->path, \FilesystemIterator::SKIP_DOTS);
        foreach (new \RecursiveIteratorIterator($tree, \RecursiveIteratorIterator::CHILD_FIRST) as $path => $entry) {
            $entry->isDir() ? rmdir($path) : unlink($path);
        }
        rmdir($this->path);
    }
}
