<?php

declare(strict_types=1);

use Keydesk\Client\Tests\Support\Autoloader;

require_once dirname(__DIR__, 2) . '/php/tests/autoload.php';

Autoloader::add('Keydesk\\Joomla\\Tests\\', __DIR__);
Autoloader::add('Keydesk\\Plugin\\System\\KeydeskvendorLicense\\', dirname(__DIR__) . '/plugin/src');
