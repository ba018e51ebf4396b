<?php

declare(strict_types=1);

use Joomla\CMS\Extension\PluginInterface;
use Joomla\CMS\Factory;
use Joomla\CMS\Plugin\PluginHelper;
use Joomla\Database\DatabaseInterface;
use Joomla\DI\Container;
use Joomla\DI\ServiceProviderInterface;
use Joomla\Event\DispatcherInterface;
use Keydesk\Plugin\System\KeydeskvendorLicense\Extension\Plugin;

defined('_JEXEC') or die;

return new class () implements ServiceProviderInterface {
    public function register(Container $container): void
    {
        // A manifest can declare one namespace only, and the client library has its own.
        JLoader::registerNamespace('Keydesk\\Client', dirname(__DIR__) . '/lib');

        $container->set(PluginInterface::class, static function (Container $container): Plugin {
            $dispatcher = $container->get(DispatcherInterface::class);
            $plugin = new Plugin($dispatcher, (array) PluginHelper::getPlugin('system', 'keydeskvendorlicense'));
            $plugin->setApplication(Factory::getApplication());
            $plugin->setDatabase($container->get(DatabaseInterface::class));

            return $plugin;
        });
    }
};
