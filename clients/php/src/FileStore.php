<?php

declare(strict_types=1);

namespace Keydesk\Client;

/** A file for the site's user, whoever writes it. Its folder must exist, and should be outside the web root. */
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
        if ($value === false && is_file($this->path)) {
            throw new \RuntimeException("Cannot read {$this->path}. Check its owner and permissions.");
        }

        return $value === false ? null : $value;
    }

    public function write(string $value): void
    {
        // Beside the file, because a rename is atomic only within one file system.
        $draft = $this->path . '.' . bin2hex(random_bytes(6));
        [$owner, $group, $mode] = $this->access();
        // Root may be writing in another user's folder, so nothing here follows a link, as chmod and chown would.
        $umask = umask(0777 & ~$mode);
        $file = @fopen($draft, 'xb');
        umask($umask);
        $written = $file !== false && @fwrite($file, $value) === strlen($value) && fclose($file);
        if ($written && function_exists('lchown') && function_exists('lchgrp')) {
            // Only root can give a file away, and anyone else is the site's user or shares its group.
            @lchgrp($draft, $group);
            @lchown($draft, $owner);
        }
        if (!$written || !@rename($draft, $this->path)) {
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

    /**
     * The file keeps who may read it. A new one, or one that only root can read, is for those who may write its folder.
     *
     * @return array{int, int, int} Owner, group and mode.
     */
    private function access(): array
    {
        clearstatcache();
        $file = is_file($this->path) ? @stat($this->path) : false;
        if ($file !== false && ($file['uid'] !== 0 || ($file['mode'] & 0044) !== 0)) {
            return [$file['uid'], $file['gid'], $file['mode'] & 0666];
        }
        $folder = (is_dir(dirname($this->path)) ? @stat(dirname($this->path)) : false)
            ?: ['uid' => 0, 'gid' => 0, 'mode' => 0];
        $mode = $folder['mode'] & 0020 ? 0640 : 0600;
        if ($folder['mode'] & 0002) {
            // Where anyone may write, nothing tells root who the site's user is. The value is encrypted.
            $mode = function_exists('posix_geteuid') && posix_geteuid() === 0 ? 0644 : 0600;
        }

        return [$folder['uid'], $folder['gid'], $mode];
    }
}
