<?php

declare(strict_types=1);

namespace Keydesk\Client\Tests\Support;

/** Stands between a client and the real server, and misbehaves as told. The modes are in relay-process.php. */
final class Relay
{
    public string $url;
    private Process $process;
    private Scratch $folder;

    public function __construct(Server $server)
    {
        $this->folder = new Scratch();
        $this->set('pass');
        touch($this->folder->path . '/requests');
        $this->process = new Process([PHP_BINARY, __DIR__ . '/relay-process.php', $server->url, $this->folder->path]);
        $this->url = $this->process->listeningUrl();
    }

    public function set(string $mode): void
    {
        file_put_contents($this->folder->path . '/mode', $mode);
    }

    /** @return list<string> The first line of every request so far. */
    public function requests(): array
    {
        return file($this->folder->path . '/requests', FILE_IGNORE_NEW_LINES);
    }
}
