<?php

declare(strict_types=1);

use Keydesk\Client\Tests\Support\Autoloader;

// The tests run without Composer.
require_once __DIR__ . '/Support/Autoloader.php';

Autoloader::add('Keydesk\\Client\\Tests\\', __DIR__);
Autoloader::add('Keydesk\\Client\\', dirname(__DIR__) . '/src');
