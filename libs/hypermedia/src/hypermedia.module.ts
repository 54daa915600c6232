import {
  ConfigurableModuleBuilder,
  Inject,
  Module,
  type ConfigurableModuleAsyncOptions,
  type DynamicModule,
  type NestModule,
} from '@nestjs/common';
import { ApplicationConfig, HttpAdapterHost, ModuleRef, ModulesContainer } from '@nestjs/core';
import { Application } from './http/application.js';
import { createEntryController, type EntryController } from './http/entry-point.controller.js';
import { APPLICATION, HypermediaExceptionFilter } from './http/error-response.js';
import { HypermediaInterceptor } from './http/hypermedia.interceptor.js';
import { Links } from './http/links.js';
import type { HypermediaOptions } from './http/options.js';
import { Runtime } from './http/runtime.js';
import { extendBodyParsers } from './platform/body-parsers.js';
import { setServerValue } from './platform/http.js';
import { isInjected } from './platform/injection.js';
import { addLastResort, addOutermost } from './platform/interceptors.js';

/** What `HypermediaModule.forRootAsync` takes: `useFactory`, `useClass` or `useExisting`. */
export type HypermediaAsyncOptions = ConfigurableModuleAsyncOptions<HypermediaOptions>;

const ENTRY_CONTROLLER = 'nestjs-hypermedia:entry-controller';

const { ConfigurableModuleClass, MODULE_OPTIONS_TOKEN } =
  new ConfigurableModuleBuilder<HypermediaOptions>({ moduleName: 'Hypermedia' }).build();

/** Holds one app's providers, and compiles the app when it boots. */
@Module({ providers: [Runtime, Links], exports: [Links] })
class HypermediaCoreModule extends ConfigurableModuleClass implements NestModule {
  constructor(
    @Inject(MODULE_OPTIONS_TOKEN) private readonly options: HypermediaOptions,
    @Inject(ENTRY_CONTROLLER) private readonly entryController: EntryController,
    private readonly runtime: Runtime,
    private readonly modules: ModulesContainer,
    private readonly config: ApplicationConfig,
    private readonly moduleRef: ModuleRef,
    private readonly adapterHost: HttpAdapterHost,
  ) {
    super();
  }

  /** The one moment when prefix and versioning are known, and no route is registered yet. */
  configure(): void {
    const { runtime, modules, config } = this;
    const app = new Application(
      this.options,
      this.entryController,
      modules,
      config,
      this.moduleRef,
    );
    const adapter = this.adapterHost.httpAdapter;
    runtime.start(app);
    if (isInjected(Links, modules)) runtime.trackVisits();
    addOutermost(new HypermediaInterceptor(app, runtime), config);
    addLastResort(new HypermediaExceptionFilter(app, adapter), config);
    setServerValue(adapter, APPLICATION, app);
    extendBodyParsers(adapter, {
      isOurs: (request) => app.endpoints.has(app.routes.match(request)),
      isUpload: (request, type) =>
        app.endpoints.get(app.routes.match(request))?.uploads?.reads(type) ?? false,
    });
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
    return wrap(HypermediaCoreModule.register(options));
  }

  /** Turns hypermedia on, with options from other providers. */
  static forRootAsync(options: HypermediaAsyncOptions): DynamicModule {
    return wrap(HypermediaCoreModule.registerAsync(options));
  }
}

function wrap(core: DynamicModule): DynamicModule {
  const controller = createEntryController();
  const providers = [
    ...(core.providers ?? []),
    { provide: ENTRY_CONTROLLER, useValue: controller },
  ];
  const imports = [{ ...core, global: true, controllers: [controller], providers }];
  return { module: HypermediaModule, imports };
}
