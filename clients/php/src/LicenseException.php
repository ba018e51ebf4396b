<?php

declare(strict_types=1);

namespace Keydesk\Client;

/** A refusal or a failure. Its message is a sentence for a person, and never holds a key. */
final class LicenseException extends \RuntimeException
{
    /** The reason when there was no answer that can be trusted. It says nothing about the license. */
    public const UNREACHABLE = 'unreachable';
    /** The server answered, but signs with a key that the product does not have. Nor is this about the license. */
    public const BAD_SIGNATURE = 'bad_signature';

    private string $reason;

    public function __construct(string $reason, string $message)
    {
        parent::__construct($message);
        $this->reason = $reason;
    }

    /** A stable name for programs, such as `revoked`, `domain_limit` or `unreachable`. */
    public function reason(): string
    {
        return $this->reason;
    }
}
