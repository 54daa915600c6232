import type { Server } from 'node:net';
import {
  All,
  Controller,
  Inject,
  Logger,
  Module,
  Req,
  Res,
  VERSION_NEUTRAL,
  type DynamicModule,
  type OnModuleInit,
} from '@nestjs/common';
import { HttpAdapterHost, ModuleRef } from '@nestjs/core';
import type { Outline } from '../../client/src/outline.js';
import type { Directory } from '../../hypermedia/src/http/directory.js';
import { unknownActions } from './allowance.js';
import { MAX_BYTES } from './api.js';
import { Endpoint, type PlatformRequest, type PlatformResponse } from './endpoint.js';

/** What `HypermediaMcpModule.forRoot` takes. */
export interface HypermediaMcpOptions {
  /** The route, under the global prefix. Default: `'mcp'`. */
  path?: string;
  /** The transitions that agents may use, such as `'order.pay'`, or `true` for all. Default: they only read. */
  actions?: readonly string[] | boolean;
  /** `'generic'` gives one tool, `act`, in place of one for each action. */
  tools?: 'each' | 'generic';
  /** The origins of the web pages that may call it, such as `'https://app.example'`. */
  origins?: readonly string[];
  /** The size that a result is cut to. Default: 24,000. */
  maxBytes?: number;
  /** Decorators for its controller, such as `UseGuards(SignedIn)` or the app's own `Public()`. */
  decorators?: readonly ClassDecorator[];
}

/**
 * Serves the app's transitions as MCP tools. Import it beside `HypermediaModule`.
 *
 * @example
 * HypermediaMcpModule.forRoot({ path: 'mcp', actions: ['order.pay', 'order.cancel'] })
 */
@Module({})
export class HypermediaMcpModule {
  /** Adds the route. */
  static forRoot(options: HypermediaMcpOptions = {}): DynamicModule {
    @Controller({ path: options.path ?? 'mcp', version: VERSION_NEUTRAL })
    class HypermediaMcpController implements OnModuleInit {
      #endpoint: Endpoint | undefined;

      constructor(
        @Inject(ModuleRef) private readonly moduleRef: ModuleRef,
        @Inject(HttpAdapterHost) private readonly host: HttpAdapterHost,
      ) {}

      onModuleInit(): void {
        // A worker or a script that shares the root module serves no HTTP.
        if (this.host.httpAdapter) this.#endpoint = endpointOf(options, this.moduleRef, this.host);
      }

      @All()
      handle(@Req() request: PlatformRequest, @Res() response: PlatformResponse): object {
        this.#endpoint?.handle(request, response);
        // Nest ignores it, but an app's interceptors may count on a result.
        return {};
      }
    }
    Reflect.defineMetadata('swagger/apiExcludeController', [true], HypermediaMcpController);
    for (const decorate of options.decorators ?? []) decorate(HypermediaMcpController);
    return { module: HypermediaMcpModule, controllers: [HypermediaMcpController] };
  }
}

function endpointOf(
  options: HypermediaMcpOptions,
  moduleRef: ModuleRef,
  host: HttpAdapterHost,
): Endpoint {
  const { actions = false, tools, origins = [], maxBytes = MAX_BYTES } = options;
  const fail = (problem: string, cause?: unknown): never => {
    throw new Error(`HypermediaMcpModule: ${problem}`, { cause });
  };
  let directory: Directory;
  try {
    directory = moduleRef.get<Directory>('nestjs-hypermedia:directory', { strict: false });
  } catch (error) {
    return fail('it needs HypermediaModule.forRoot() in the same app.', error);
  }
  if (typeof actions !== 'boolean' && !Array.isArray(actions))
    fail("`actions` is a list such as ['order.pay'], or true.");
  if (!(maxBytes >= 2000)) fail('`maxBytes` has to be 2000 or more.');
  const outline = directory.outline as Outline;
  const [unknown] = unknownActions(actions, outline);
  if (unknown !== undefined) {
    const known = outline.resources.flatMap(({ slug, transitions }) =>
      transitions.filter((it) => it.method !== 'GET').map((it) => `${slug}.${it.name}`),
    );
    fail(
      `'${unknown}' in \`actions\` is no transition that writes. There are: ${known.join(', ')}.`,
    );
  }
  if (!directory.hasEntryPoint)
    new Logger('Hypermedia').warn(
      "Agents have nowhere to start. Fix: set `entryPoint: '/'` in HypermediaModule.forRoot().",
    );
  const settings = { actions, maxBytes, isGeneric: tools === 'generic' };
  return new Endpoint(
    directory,
    () => host.httpAdapter.getHttpServer() as Server,
    settings,
    origins,
  );
}
