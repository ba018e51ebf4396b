<?php

declare(strict_types=1);

namespace Keydesk\Client\Tests\Support;

final class Autoloader
{
    public static function add(string $prefix, string $folder): void
    {
        spl_autoload_register(static function (string $class) use ($prefix, $folder): void {
            $file = $folder . '/' . strtr((string) substr($class, strlen($prefix)), '\\', '/') . '.php';
            if (strpos($class, $prefix) === 0 && is_file($file)) {
                require $file;
            }
        });
    }
}
