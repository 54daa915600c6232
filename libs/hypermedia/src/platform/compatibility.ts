import {
  Body,
  ClassSerializerInterceptor,
  Controller,
  Get,
  Header,
  HttpCode,
  Inject,
  Query,
  Redirect,
  Render,
  Res,
  SerializeOptions,
  Sse,
  UseGuards,
  UseInterceptors,
  Version,
} from '@nestjs/common';
import { Reflector, type ApplicationConfig, type ModulesContainer } from '@nestjs/core';
import type { Bag } from '../support/types.js';
import { loadPrivateClasses } from './private-classes.js';
import { metadata } from './routes.js';

/** A private API's name, and whether it is as the library expects it. */
type Finding = readonly [name: string, isPresent: boolean];

/**
 * Stops the boot if Nest lacks a private API that the library relies on. Some would not fail by
 * themselves: a renamed metadata key would only hide a guard or a serializer from the library.
 */
export async function checkNest(
  modules: ModulesContainer,
  config: ApplicationConfig,
): Promise<void> {
  const findings = [
    ...(await classFindings()),
    ...configFindings(config),
    ...containerFindings(modules),
    ...metadataFindings(),
  ];
  const missing = findings.filter(([, isPresent]) => !isPresent).map(([name]) => `  - ${name}`);
  if (missing.length === 0) return;
  throw new Error(
    [
      'nestjs-hypermedia supports NestJS 11 and 12. It needs private APIs that the installed version lacks:',
      ...missing,
      'Fix: install @nestjs/core and @nestjs/common 11 or 12, or a newer nestjs-hypermedia.',
    ].join('\n'),
  );
}

const hasMethod = (holder: object | undefined, name: string): boolean =>
  typeof (holder as Bag | undefined)?.[name] === 'function';

async function classFindings(): Promise<Finding[]> {
  const { ExecutionContextHost, RoutePathFactory } = await loadPrivateClasses();
  const options = { groups: ['probe'] };
  const serializer = new ClassSerializerInterceptor(new Reflector(), options) as unknown as Bag;
  return [
    [
      'ExecutionContextHost in @nestjs/core/helpers/execution-context-host.js',
      ExecutionContextHost !== undefined,
    ],
    [
      'RoutePathFactory.create() in @nestjs/core/router/route-path-factory.js',
      hasMethod(RoutePathFactory?.prototype, 'create'),
    ],
    [
      'ClassSerializerInterceptor.defaultOptions',
      (serializer.defaultOptions as Bag | undefined)?.groups === options.groups,
    ],
  ];
}

function configFindings(config: ApplicationConfig): Finding[] {
  const read = [
    'getGlobalPrefix',
    'getVersioning',
    'getGlobalGuards',
    'getGlobalRequestGuards',
    'getGlobalRequestPipes',
  ];
  // The library adds to these lists, which would do nothing to a copy.
  const changed = [
    'getGlobalInterceptors',
    'getGlobalRequestInterceptors',
    'getGlobalFilters',
  ] as const;
  return [
    ...read.map((name): Finding => [`ApplicationConfig.${name}()`, hasMethod(config, name)]),
    ...changed.map((name): Finding => [
      `ApplicationConfig.${name}(), returning Nest's own list`,
      hasMethod(config, name) && config[name]() === config[name](),
    ]),
  ];
}

function containerFindings(modules: ModulesContainer): Finding[] {
  const [module] = modules.values();
  const [wrapper] = module?.providers instanceof Map ? module.providers.values() : [];
  return [
    ['ModulesContainer.applicationId', typeof modules.applicationId === 'string'],
    ...(['controllers', 'providers', 'injectables'] as const).map((name): Finding => [
      `Module.${name}`,
      module?.[name] instanceof Map,
    ]),
    ['InstanceWrapper.isDependencyTreeStatic()', hasMethod(wrapper, 'isDependencyTreeStatic')],
    ['InstanceWrapper.isTransient', typeof wrapper?.isTransient === 'boolean'],
  ];
}

/** Has Nest's decorators write on a class, and looks for that where the library reads it. */
function metadataFindings(): Finding[] {
  @Controller({ host: 'probe' })
  class Probe {
    @Inject('probe') property: unknown;

    constructor(@Inject('probe') readonly parameter: unknown) {}

    @Get()
    @Version('1')
    @UseGuards({ canActivate: () => true })
    @UseInterceptors(ClassSerializerInterceptor)
    @SerializeOptions({})
    @Header('Probe', 'probe')
    @HttpCode(200)
    @Redirect()
    @Render('probe')
    @Sse()
    handle(
      @Body() body: unknown,
      @Query() query: unknown,
      @Res({ passthrough: true }) response: unknown,
    ): unknown {
      return [body, query, response];
    }
  }
  const onClass = ['path', 'host', 'self:paramtypes', 'self:properties_metadata'];
  const onHandler = [
    'method',
    '__version__',
    '__guards__',
    '__interceptors__',
    'class_serializer:options',
    '__headers__',
    '__httpCode__',
    '__redirect__',
    '__renderTemplate__',
    '__sse__',
  ];
  const handler = (Probe.prototype as unknown as Bag).handle as object;
  const found = (key: string, target: object, member?: string): Finding => [
    `the metadata key '${key}'`,
    metadata(key, target, member) !== undefined,
  ];
  const args = metadata<Bag>('__routeArguments__', Probe, 'handle') ?? {};
  return [
    ...onClass.map((key) => found(key, Probe)),
    ...onHandler.map((key) => found(key, handler)),
    found('__responsePassthrough__', Probe, 'handle'),
    [
      "the metadata key '__routeArguments__', with its numbers for kinds of parameter",
      ['3:0', '4:1', '1:2'].every((key) => key in args),
    ],
  ];
}
