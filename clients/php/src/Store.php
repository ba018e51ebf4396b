<?php

declare(strict_types=1);

namespace Keydesk\Client;

/** Keeps one value between requests. The client encrypts it first, and it is ASCII, so any text column will do. */
interface Store
{
    /** @throws \RuntimeException */
    public function read(): ?string;

    /**
     * Replaces the value in one step: a reader must never see half of it.
     *
     * @throws \RuntimeException
     */
    public function write(string $value): void;

    /** @throws \RuntimeException */
    public function clear(): void;
}
