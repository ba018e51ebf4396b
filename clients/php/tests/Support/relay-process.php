<?php

declare(strict_types=1);

[, $upstream, $folder] = $argv;

$receive = static function ($connection): string {
    $head = stream_get_line($connection, 65536, "\r\n\r\n");
    $length = preg_match('/^content-length: (\d+)/mi', $head, $match) ? (int) $match[1] : 0;

    return "$head\r\n\r\n" . stream_get_contents($connection, $length);
};
$forward = static function (string $request) use ($upstream, $receive): string {
    $server = stream_socket_client(str_replace('http:', 'tcp:', $upstream));
    fwrite($server, $request);

    return $receive($server);
};
$withBody = static function (string $message, callable $edit): string {
    [$head, $body] = explode("\r\n\r\n", $message, 2);
    $body = $edit($body);
    $head = preg_replace('/^content-length: \d+/mi', 'Content-Length: ' . strlen($body), $head);
    $digest = 'digest: sha-256=' . base64_encode(hash('sha256', $body, true));

    return preg_replace('/digest: sha-256=\S+/i', $digest, $head) . "\r\n\r\n$body";
};
$flip = static fn (string $body): string => strtr($body, [
    '"valid":true' => '"valid":false',
    '"valid":false' => '"valid":true',
]);
$plain = static fn (string $status, string $body = ''): string
    => "HTTP/1.1 $status\r\nContent-Length: " . strlen($body) . "\r\n\r\n$body";

$passed = '';
$modes = [
    'pass' => static function (string $request) use ($forward, &$passed): string {
        return $passed = $forward($request);
    },
    'replay' => static function () use (&$passed): string {
        return $passed;
    },
    'drop' => static fn () => '',
    'hang' => static fn () => null,
    '503' => static fn () => $plain('503 Service Unavailable'),
    '429' => static fn () => $plain('429 Too Many Requests', '{"error":{"code":"usage_limit","message":"No."}}'),
    'refuse' => static fn () => $plain('403 Forbidden', '{"error":{"code":"revoked","message":"No."}}'),
    'redirect' => static fn () => $plain("307 Temporary Redirect\r\nLocation: /elsewhere"),
    'flood' => static fn () => $plain('200 OK', str_repeat(' ', 2 << 20)),
    'unsign' => static fn ($request) => preg_replace('/^keygen-signature:.*\n/mi', '', $forward($request)),
    'forge' => static fn ($request) => $withBody($forward($request), $flip),
    'swap-key' => static fn ($request) => $forward(preg_replace('/(?<="dlid":")\w+/', str_repeat('0', 32), $request)),
    'rewrite-date' => static fn ($request) => preg_replace('/^date: [^\r]*/mi', 'Date: never', $forward($request)),
];

$listener = stream_socket_server('tcp://127.0.0.1:0');
echo 'Listening on http://', stream_socket_get_name($listener, false), "\n";
$unanswered = [];
// It ends by itself if the tests are killed.
while ($client = @stream_socket_accept($listener, 120)) {
    $request = $receive($client);
    file_put_contents("$folder/requests", strtok($request, "\r") . "\n", FILE_APPEND);
    $reply = $modes[file_get_contents("$folder/mode")]($request);
    if ($reply === null) {
        $unanswered[] = $client;
    } else {
        @fwrite($client, $reply);
        fclose($client);
    }
}
