<?xml version="1.0" encoding="UTF-8"?>
<phpunit bootstrap="tests/autoload.php" cacheResult="false" convertDeprecationsToExceptions="true"
         failOnRisky="true" failOnWarning="true" failOnSkipped="true" beStrictAboutOutputDuringTests="true">
    <php>
        <ini name="error_reporting" value="-1"/>
    </php>
    <testsuite name="joomla">
        <directory>tests</directory>
    </testsuite>
</phpunit>
