<?php

declare(strict_types=1);

namespace Keydesk\Client\Internal;

use Keydesk\Client\LicenseException;

/**
 * One request, by curl or else by streams. Neither follows a redirect, which would hand the key to another address.
 *
 * @internal
 */
final class Http
{
    /**
     * A POST, or without a body a GET.
     *
     * @param list<string> $headers
     */
    public static function send(
        #[\SensitiveParameter]
        string $url,
        array $headers,
        #[\SensitiveParameter]
        ?string $body,
        float $timeout
    ): Reply {
        $reply = function_exists('curl_init') && function_exists('curl_exec')
            ? self::byCurl($url, $headers, $body, $timeout)
            : self::byStream($url, $headers, $body, $timeout);
        if (is_string($reply)) {
            throw new LicenseException(LicenseException::UNREACHABLE, "The license server cannot be reached: $reply.");
        }

        return $reply;
    }

    /**
     * @param list<string> $headers
     * @return Reply|string The reply, or what went wrong.
     */
    private static function byCurl(string $url, array $headers, ?string $body, float $timeout)
    {
        $head = [];
        $received = '';
        $curl = curl_init($url);
        curl_setopt_array($curl, ($body === null ? [] : [CURLOPT_POSTFIELDS => $body]) + [
            CURLOPT_HTTPHEADER => $headers,
            CURLOPT_FOLLOWLOCATION => false,
            CURLOPT_NOSIGNAL => true,
            CURLOPT_TIMEOUT_MS => (int) ceil($timeout * 1000),
            CURLOPT_HEADERFUNCTION => static function ($curl, string $line) use (&$head): int {
                $head[] = $line;

                return strlen($line);
            },
            CURLOPT_WRITEFUNCTION => static function ($curl, string $chunk) use (&$received): int {
                $received .= $chunk;

                return strlen($received) > Reply::MAX_BYTES ? 0 : strlen($chunk);
            },
        ]);

        return curl_exec($curl) ? new Reply($head, $received) : curl_error($curl);
    }

    /**
     * @param list<string> $headers
     * @return Reply|string The reply, or what went wrong.
     */
    private static function byStream(string $url, array $headers, ?string $body, float $timeout)
    {
        if (!filter_var(ini_get('allow_url_fopen'), FILTER_VALIDATE_BOOLEAN)) {
            return 'PHP needs the curl extension, or allow_url_fopen';
        }
        $deadline = microtime(true) + $timeout;
        $stream = @fopen($url, 'rb', false, stream_context_create(['http' => [
            'method' => $body === null ? 'GET' : 'POST',
            'header' => array_merge($headers, ['Connection: close']),
            'content' => $body ?? '',
            'protocol_version' => 1.1,
            'follow_location' => 0,
            'ignore_errors' => true,
            'timeout' => $timeout,
        ]]));
        if ($stream === false) {
            return 'the connection failed or timed out';
        }
        try {
            $received = '';
            while (!feof($stream)) {
                $chunk = @fread($stream, 8192);
                $received .= $chunk;
                if ($chunk === false || microtime(true) > $deadline || strlen($received) > Reply::MAX_BYTES) {
                    return 'its reply did not end';
                }
            }

            return new Reply(stream_get_meta_data($stream)['wrapper_data'], $received);
        } finally {
            fclose($stream);
        }
    }
}
