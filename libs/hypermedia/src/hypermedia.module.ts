import {
  ConfigurableModuleBuilder,
  Inject,
  Module,
  type ConfigurableModuleAsyncOptions,
  type DynamicModule,
  type NestModule,
  type Type,
} from '@nestjs/common';
import { ApplicationConfig, HttpAdapterHost, ModuleRef, ModulesContainer } from '@nestjs/core';
import { Application } from './boot/application.js';
import { INSPECTOR, type Inspector } from './boot/inspect.js';
import type { HypermediaOptions } from './boot/options.js';
import { createOwnController } from './boot/own-routes.js';
import { Runtime } from './boot/runtime.js';
import { DIRECTORY, Directory } from './http/directory.js';
import { APPLICATION, HypermediaExceptionFilter } from './http/error-response.js';
import { HypermediaInterceptor } from './http/hypermedia.interceptor.js';
import { claimsOf, InputGuard } from './http/request-input.js';
import { TEST_SUPPORT, TestSupport } from './http/test-support.js';
import { Links } from './links.js';
import { extendBodyParsers } from './platform/body-parsers.js';
import { findTransformerRules } from './platform/class-transformer.js';
import { checkNest } from './platform/compatibility.js';
import { keepRouteOptions } from './platform/fastify-json.js';
import { setServerValue } from './platform/http.js';
import { isInjected } from './platform/injection.js';
import { addFirstGuard, hasGuards } from './platform/instances.js';
import { addLastResort, addOutermost } from './platform/interceptors.js';

/** What `HypermediaModule.forRootAsync` takes: `useFactory`, `useClass` or `useExisting`. */
export type HypermediaAsyncOptions = ConfigurableModuleAsyncOptions<HypermediaOptions> &
  Pick<HypermediaOptions, 'decorators'>;

const OWN_CONTROLLER = 'nestjs-hypermedia:controller';
const COMPILER = 'nestjs-hypermedia:compiler';

type Compiler = (isQuiet: boolean) => Application;

const { ConfigurableModuleClass, MODULE_OPTIONS_TOKEN } =
  new ConfigurableModuleBuilder<HypermediaOptions>({ moduleName: 'Hypermedia' }).build();

const compiler = {
  provide: COMPILER,
  inject: [MODULE_OPTIONS_TOKEN, OWN_CONTROLLER, ModulesContainer, ApplicationConfig, ModuleRef],
  useFactory: async (
    options: HypermediaOptions,
    controller: Type,
    modules: ModulesContainer,
    config: ApplicationConfig,
    moduleRef: ModuleRef,
  ): Promise<Compiler> => {
    // Nest has collected the guards by now, and would skip one of these without a word.
    if (options.decorators)
      throw new Error(
        'With forRootAsync, put `decorators` beside `useFactory`, and not in its result.',
      );
    await checkNest(modules, config);
    await findTransformerRules();
    // Eager, or webpack would write a file of its own for it.
    const { Guesser } =
      options.guess === false
        ? {}
        : await import(/* webpackMode: "eager" */ './guesses/guesser.js');
    const nest = { modules, config, moduleRef };
    return (isQuiet) =>
      new Application(options, controller, nest, Guesser && new Guesser(), isQuiet);
  },
};

const inspector = {
  provide: INSPECTOR,
  inject: [Runtime, COMPILER],
  useFactory:
    (runtime: Runtime, compile: Compiler): Inspector =>
    () =>
      runtime.isStarted ? runtime.app : compile(true),
};

const testSupport = {
  provide: TEST_SUPPORT,
  inject: [INSPECTOR],
  useFactory: (inspect: Inspector): TestSupport => new TestSupport(inspect),
};

const directory = {
  provide: DIRECTORY,
  inject: [INSPECTOR],
  useFactory: (inspect: Inspector): Directory => new Directory(inspect),
};

/** Holds one app's providers, and compiles the app when it boots. */
@Module({
  providers: [Runtime, Links, compiler, inspector, testSupport, directory],
  exports: [Links],
})
class HypermediaCoreModule extends ConfigurableModuleClass implements NestModule {
  constructor(
    @Inject(COMPILER) private readonly compile: Compiler,
    private readonly runtime: Runtime,
    private readonly modules: ModulesContainer,
    private readonly config: ApplicationConfig,
    private readonly adapterHost: HttpAdapterHost,
  ) {
    super();
  }

  /** The one moment when prefix and versioning are known, and no route is registered yet. */
  configure(): void {
    const { runtime, modules, config } = this;
    const app = this.compile(false);
    const adapter = this.adapterHost.httpAdapter;
    runtime.start(app);
    if (isInjected(Links, modules)) runtime.trackRequests();
    addOutermost(new HypermediaInterceptor(app, runtime), config);
    if (app.registry.transitions.some((it) => hasGuards(it.route, config)))
      addFirstGuard(new InputGuard(app), config);
    addLastResort(new HypermediaExceptionFilter(app, adapter), config);
    setServerValue(adapter, APPLICATION, app);
    keepRouteOptions(adapter);
    extendBodyParsers(adapter, claimsOf(app));
  }
}

/**
 * Import it once, in the root module.
 *
 * @example
 * @Module({ imports: [HypermediaModule.forRoot({ entryPoint: '/' })] })
 * class AppModule {}
 */
@Module({})
export class HypermediaModule {
  /** Turns hypermedia on. */
  static forRoot(options: HypermediaOptions = {}): DynamicModule {
    const { decorators } = options;
    const rest = decorators ? { ...options, decorators: undefined } : options;
    return wrap(HypermediaCoreModule.register(rest), decorators);
  }

  /** Turns hypermedia on, with options from other providers. */
  static forRootAsync(options: HypermediaAsyncOptions): DynamicModule {
    return wrap(HypermediaCoreModule.registerAsync(options), options.decorators);
  }
}

function wrap(core: DynamicModule, decorators: readonly ClassDecorator[] = []): DynamicModule {
  const controller = createOwnController();
  for (const decorate of decorators) decorate(controller);
  const providers = [...(core.providers ?? []), { provide: OWN_CONTROLLER, useValue: controller }];
  const imports = [{ ...core, global: true, controllers: [controller], providers }];
  return { module: HypermediaModule, imports };
}
