import { ApplicationConfig } from '@nestjs/core';
import { majorOf } from '../support/nest-version.js';
import { onPlatforms, serve } from '../support/server.js';
import { usersApp } from '../support/users.js';

// `majorOf` and `serve` are outside this folder, and would find the root's Nest but for the mapping.

it.each([
  '@nestjs/common',
  '@nestjs/core',
  '@nestjs/core/router/route-path-factory.js',
  '@nestjs/microservices',
  '@nestjs/platform-express',
  '@nestjs/platform-fastify',
  '@nestjs/swagger',
  '@nestjs/testing',
])('%s is version 11', (name) => {
  expect(majorOf(name)).toBe(11);
});

onPlatforms((platform) => {
  it('the tests’ apps are made by that Nest', async () => {
    const { app } = await serve(platform, usersApp);
    expect(app.config).toBeInstanceOf(ApplicationConfig);
  });
});
