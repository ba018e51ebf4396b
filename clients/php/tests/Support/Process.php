<?php

declare(strict_types=1);

namespace Keydesk\Client\Tests\Support;

/** A child process, ended with this object. */
final class Process
{
    /** @var resource */
    private $handle;
    /** @var resource[] */
    private array $pipes = [];
    /** @var resource */
    private $errors;

    /** @param list<string> $command */
    public function __construct(array $command)
    {
        $this->errors = tmpfile();
        // A developer's own settings, such as a database, must not reach a test's server.
        $isKept = static fn ($name): bool => strpos((string) $name, 'KEYDESK_') !== 0;
        $environment = array_filter(getenv(), $isKept, ARRAY_FILTER_USE_KEY);
        $streams = [['pipe', 'r'], ['pipe', 'w'], $this->errors];
        $this->handle = proc_open($command, $streams, $this->pipes, null, $environment);
    }

    public function __destruct()
    {
        proc_terminate($this->handle, 9);
        proc_close($this->handle);
    }

    public function listeningUrl(): string
    {
        while (($line = fgets($this->pipes[1])) !== false) {
            if (preg_match('/Listening on (\S+)/', $line, $match)) {
                return $match[1];
            }
        }
        throw $this->failure();
    }

    /** @return array<string, mixed> */
    public function json(): array
    {
        $output = json_decode(stream_get_contents($this->pipes[1]), true);
        if (!is_array($output)) {
            throw $this->failure();
        }

        return $output;
    }

    private function failure(): \RuntimeException
    {
        rewind($this->errors);

        return new \RuntimeException('The process failed: ' . stream_get_contents($this->errors));
    }
}
