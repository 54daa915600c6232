import {
  RequestMethod,
  StreamableFile,
  VersioningType,
  type Type,
  type VersioningOptions,
} from '@nestjs/common';
import { MetadataScanner, type ApplicationConfig, type ModulesContainer } from '@nestjs/core';
import { listOf } from '../support/objects.js';
import { OWN_FACTORY } from '../support/symbols.js';
import type { Bag, Class } from '../support/types.js';
import { privateClasses } from './private-classes.js';

/** A controller method. */
export type Handler = (...args: never[]) => unknown;

/** One path that a route is registered at. */
export interface Address {
  /** As Nest registered it, with the global prefix and URI version. */
  readonly path: string;
  /** The same without global prefix and version. */
  readonly localPath: string;
  /** `undefined` if it answers whatever the version. */
  readonly version: string | undefined;
}

/** A `@Body()` or `@Query()` parameter. */
export interface InputArgument {
  readonly location: 'body' | 'query';
  /** The key in `@Query('key')`. */
  readonly key: string | undefined;
  readonly type: Class | undefined;
  readonly pipes: readonly unknown[];
  /** Nest 12's `{ schema }`. */
  readonly schema: unknown;
  /** Whether a transition's `body` or `query` has given the type, and whether as that of a list's members. */
  readonly isDeclared?: boolean;
  readonly isList?: boolean;
}

/** A route handler of the app. */
export interface Route {
  readonly controller: Type;
  readonly member: string;
  readonly handler: Handler;
  /** What Nest calls, and reads interceptors from: the handler, or a wrapper that tracing made. */
  readonly served: Handler;
  readonly method: string;
  readonly addresses: readonly Address[];
  /** From `@Controller({ host })`, if that is one fixed name. */
  readonly host: string | undefined;
  /** Its own module's instance of a guard class, if that is the same for all requests. */
  readonly injectable: (type: unknown) => unknown;
  readonly inputs: readonly InputArgument[];
  /** The global pipes, and those of its controller and method: instances, where there is one for all requests. */
  readonly pipes: readonly unknown[];
  /** Those of `@UploadedFile()` or `@UploadedFiles()`. */
  readonly filePipes: readonly unknown[];
  /** Whether its response is not a value to render: a file, an event stream, a redirect, a 204. */
  readonly opaque: boolean;
  /** Whether it answers with 204 or 205. */
  readonly isEmpty: boolean;
  /** Whether its method adds to the path of a controller that has one, as `@Get('me')` does. */
  readonly hasOwnPath: boolean;
  /** Whether its declared return type is an array. */
  readonly returnsArray: boolean;
  /** Those of the app's own parameter decorators, which may read anything. */
  readonly factories: readonly unknown[];
  /** Its `@Param()` parameters. */
  readonly params: readonly Omit<InputArgument, 'location'>[];
  /** The place of `@Req()` among its parameters; -1 without one. */
  readonly requestIndex: number;
  /** Whether it has `@Req()`, and whether `@UploadedFile()` or `@UploadedFiles()`. */
  readonly takesRequest: boolean;
  readonly takesFiles: boolean;
  readonly takesResponse: boolean;
  readonly takesHeaders: boolean;
}

/** A controller of the app. */
export interface Controller {
  readonly type: Type;
  readonly routes: readonly Route[];
}

type Version = VersioningOptions['defaultVersion'];

/** Nest's numbers for the kinds of handler parameter. */
const ARGUMENT = {
  request: '0',
  response: '1',
  next: '2',
  body: '3',
  query: '4',
  param: '5',
  headers: '6',
  file: '8',
  files: '9',
};

/** Reads one of Nest's metadata keys. */
export function metadata<T>(key: string, target: object, member?: string): T | undefined {
  const value: unknown =
    member === undefined
      ? Reflect.getMetadata(key, target)
      : Reflect.getMetadata(key, target, member);
  return value as T | undefined;
}

/** Lists the controllers with the paths that Nest is about to register, built by Nest's own code. */
export function discoverControllers(
  modules: ModulesContainer,
  config: ApplicationConfig,
  only?: Type,
): Controller[] {
  const scanner = new MetadataScanner();
  const addressesOf = addressFinder(config);
  const found = new Map<Type, Map<string, Route>>();
  for (const module of modules.values()) {
    const modulePath =
      metadata<string>(`__module_path__${modules.applicationId}`, module.metatype) ??
      metadata<string>('__module_path__', module.metatype);
    const injectable = (type: unknown): unknown => {
      const wrapper = module.injectables.get(type as Type);
      return wrapper?.isDependencyTreeStatic() && !wrapper.isTransient
        ? wrapper.instance
        : undefined;
    };
    for (const wrapper of module.controllers.values()) {
      const controller = wrapper.metatype as Type;
      if (only && controller !== only) continue;
      const routes = found.get(controller) ?? new Map<string, Route>();
      found.set(controller, routes);
      const prototype = controller.prototype as Record<string, Handler>;
      for (const member of scanner.getAllMethodNames(prototype)) {
        const handler = prototype[member];
        if (!handler || metadata('path', handler) === undefined) continue;
        // One controller can be mounted by several modules.
        const earlier = routes.get(member)?.addresses ?? [];
        const addresses = [...earlier, ...addressesOf(controller, handler, modulePath)];
        const served = (wrapper.instance as typeof prototype | undefined)?.[member] ?? handler;
        routes.set(
          member,
          describe({ controller, member, handler, served, addresses, injectable }, config),
        );
      }
    }
  }
  return [...found].map(([type, routes]) => ({ type, routes: [...routes.values()] }));
}

/** All versions that a route answers in, oldest first. */
export function versionsOf(controllers: readonly Controller[]): string[] {
  const versions = new Set<string>();
  for (const { routes } of controllers) {
    for (const { addresses } of routes)
      for (const { version } of addresses) if (version) versions.add(version);
  }
  return [...versions].sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
}

/** Makes a method a GET route after its class was defined or, without a path, no route. */
export function defineGetRoute(
  controller: Type,
  member: string,
  path: string | string[] | undefined,
  version: Version,
): void {
  const handler = (controller.prototype as Bag)[member] as Handler;
  Reflect.defineMetadata('path', path, handler);
  Reflect.defineMetadata('method', RequestMethod.GET, handler);
  Reflect.defineMetadata('__version__', version, handler);
}

function addressFinder(
  config: ApplicationConfig,
): (controller: Type, handler: Handler, modulePath: string | undefined) => Address[] {
  const { RoutePathFactory } = privateClasses();
  const factory = new RoutePathFactory(config);
  const versioningOptions = config.getVersioning();
  const globalPrefix = config.getGlobalPrefix().replace(/^(?=[^/])/, '/');
  const isPlain = !globalPrefix && versioningOptions?.type !== VersioningType.URI;
  const pathsOf = (target: object): string[] =>
    listOf(metadata<string | string[]>('path', target)).map((path) => path.replace(/^\/?/, '/'));

  return (controller, handler, modulePath) => {
    const method = metadata<RequestMethod>('method', handler);
    const declared =
      versioningOptions &&
      (metadata<Version>('__version__', handler) ??
        metadata<Version>('__version__', controller) ??
        versioningOptions.defaultVersion);
    const addresses: Address[] = [];
    for (const methodVersion of declared ? listOf(declared) : [undefined]) {
      const version = typeof methodVersion === 'string' ? methodVersion : undefined;
      for (const ctrlPath of pathsOf(controller)) {
        for (const methodPath of pathsOf(handler)) {
          const local = { modulePath, ctrlPath, methodPath };
          const [localPath = '/'] = factory.create(local);
          const [path = localPath] = isPlain
            ? []
            : factory.create({ ...local, globalPrefix, versioningOptions, methodVersion }, method);
          addresses.push({ path, localPath, version });
        }
      }
    }
    return addresses;
  };
}

function describe(
  known: Pick<Route, 'controller' | 'member' | 'handler' | 'served' | 'addresses' | 'injectable'>,
  config: ApplicationConfig,
): Route {
  const { controller, member, handler, served, addresses, injectable } = known;
  const prototype = controller.prototype as Bag;
  type Argument = {
    index: number;
    data?: unknown;
    pipes?: unknown[];
    schema?: unknown;
    factory?: object;
  };
  const args = Object.entries(
    metadata<Record<string, Argument>>('__routeArguments__', controller, member) ?? {},
  ).map(([key, argument]) => ({ kind: key.split(':')[0], ...argument }));
  const types =
    (args.length > 0 && metadata<Class[]>('design:paramtypes', prototype, member)) || [];

  const instances = (pipes: readonly unknown[] = []): unknown[] =>
    pipes.map((it) => injectable(it) ?? it);
  const read = ({ index, data, pipes, schema }: Argument): Route['params'][number] => ({
    key: typeof data === 'string' ? data : undefined,
    type: types[index],
    pipes: instances(pipes),
    schema,
  });
  const inputs = args
    .filter(({ kind }) => kind === ARGUMENT.body || kind === ARGUMENT.query)
    .sort((a, b) => a.index - b.index)
    .map((it): InputArgument => ({
      location: it.kind === ARGUMENT.body ? 'body' : 'query',
      ...read(it),
    }));

  const takes = (...kinds: string[]): boolean => args.some(({ kind = '' }) => kinds.includes(kind));
  // One look-up for the many keys that most handlers do not have.
  const keys = Reflect.getOwnMetadataKeys(handler) as unknown[];
  const own = <T>(key: string): T | undefined =>
    keys.includes(key) ? metadata<T>(key, handler) : undefined;
  const ownType = own<{ name: string; value: unknown }[]>('__headers__')?.find(
    ({ name }) => name.toLowerCase() === 'content-type',
  );
  const returnType = metadata('design:returntype', prototype, member);
  const isEmpty = [204, 205].includes(own<number>('__httpCode__') ?? 0);
  const opaque =
    (takes(ARGUMENT.response, ARGUMENT.next) &&
      !metadata('__responsePassthrough__', controller, member)) ||
    ['__sse__', '__redirect__', '__renderTemplate__'].some((key) => own(key)) ||
    isEmpty ||
    (ownType !== undefined && !/^application\/json\b/i.test(String(ownType.value))) ||
    returnType === StreamableFile;

  const host = metadata<unknown>('host', controller);
  const method = RequestMethod[metadata<RequestMethod>('method', handler) ?? RequestMethod.GET];
  return {
    controller,
    member,
    handler,
    served,
    addresses,
    injectable,
    method,
    inputs,
    pipes: [
      ...config.getGlobalPipes(),
      ...instances(metadata('__pipes__', controller)),
      ...instances(own('__pipes__')),
    ],
    filePipes: args
      .filter(({ kind }) => kind === ARGUMENT.file || kind === ARGUMENT.files)
      .flatMap((it) => instances(it.pipes)),
    opaque,
    isEmpty,
    host: typeof host === 'string' && /^[\w.-]+$/.test(host) ? host : undefined,
    hasOwnPath: [controller, handler].every((it) =>
      /[^/]/.test(String(metadata<string>('path', it))),
    ),
    returnsArray: returnType === Array,
    factories: args.flatMap(({ factory }) => (factory && !(OWN_FACTORY in factory) ? factory : [])),
    params: args.filter(({ kind }) => kind === ARGUMENT.param).map(read),
    requestIndex: args.find(({ kind }) => kind === ARGUMENT.request)?.index ?? -1,
    takesRequest: takes(ARGUMENT.request),
    takesResponse: takes(ARGUMENT.response),
    takesHeaders: takes(ARGUMENT.headers),
    takesFiles: takes(ARGUMENT.file, ARGUMENT.files),
  };
}
