import type { Action, Choice } from './form.js';
import type { JsonObject } from './json.js';
import type { Link, LinkTemplate, Relation, RequestHeaders, ResourceKind } from './link.js';

/** What the caller can do next. */
export interface Controls {
  /** `self` comes first, if there is one. */
  readonly links: readonly Link[];
  readonly actions: readonly Action[];
  readonly templates?: readonly LinkTemplate[];
}

/** One resource, as this caller may see it. */
export interface ResourceNode extends Controls {
  readonly kind: ResourceKind;
  /** The visible properties, without the embedded ones. */
  readonly data: JsonObject;
  readonly embedded: readonly Embedding[];
  /** The to-many rels of its links, for formats that write one without links as an empty list. */
  readonly toMany: readonly Relation[];
  /** Set on the entry point for a format that reads XML: the rels of its lists, and the actions that add to each. */
  readonly collections?: readonly { readonly name: string; readonly actions: readonly Action[] }[];
  /** Set if `?fields=` has cut its data: what it had before, which still says what resource it is. */
  readonly whole?: Pick<ResourceNode, 'data' | 'embedded'>;
  /** Custom data from `@Resource({ meta })`. */
  readonly meta: JsonObject | undefined;
}

/** The sub-resources under one rel. */
export interface Embedding {
  readonly relation: Relation;
  /** In order. A link stands for a resource that is not embedded here. */
  readonly members: readonly (ResourceNode | Link)[];
}

/** A list of resources. */
export interface CollectionNode extends Controls {
  /** The kind of its members. */
  readonly kind: ResourceKind;
  readonly items: readonly ResourceNode[];
  /** Set if it is one page of a longer list. */
  readonly page: PageFigures | undefined;
  /** For a page: a URL that all pages of this list share, with its filters. */
  readonly wholeHref?: string;
}

/** Where a page stands, as far as is known. A cursor page may have no figures at all. */
export type PageFigures = {
  /** From 1. */
  readonly page?: number;
  readonly size?: number;
  readonly total?: number;
  readonly pages?: number;
};

/** The request being answered. */
export interface Invocation {
  /** The transition's name and title. */
  readonly name: string;
  readonly title: string;
  readonly method: string;
  /** Without the query string. */
  readonly href: string;
  /** The query string as it was sent. */
  readonly query: string;
  /** When the library first saw it, in milliseconds since 1970. */
  readonly time: number;
  /** Those that its route needs. */
  readonly headers?: RequestHeaders;
  /** What the caller sent, without credentials, passwords or hidden properties. */
  params(): JsonObject;
  /** Whether its body, as it was sent, has something at this path. */
  hasSent(path: readonly string[]): boolean;
}

/** What the API says about itself. */
export interface ApiInfo {
  readonly title?: string;
  readonly version: string;
  /** The URL of the documentation. */
  readonly docs?: string;
}

/** What a format needs to know beside the content. */
export interface Envelope {
  /** The negotiated media type, which may be an alias. */
  readonly mediaType: string;
  /** For a format's `headers`: whether the response is a list. */
  readonly isList?: boolean;
  readonly api: ApiInfo;
  /** The prefix of custom rels and the URL that it stands for. */
  readonly curie: { readonly name: string; readonly base: string } | undefined;
  readonly request: Invocation;
  /** The formats on offer, by name and media type. */
  readonly formats: readonly { readonly name: string; readonly mediaType: string }[];
  /** The URLs of the entry point, of the reference pages and of this format's `description`, where they exist. */
  readonly entryPoint: string | undefined;
  readonly reference: string | undefined;
  readonly description: string | undefined;
  /** The language that `translate` was asked for. */
  readonly language: string | undefined;
  /** Whether forms can be sent as `application/xml`. */
  readonly readsXml?: boolean;
  /** Where URLs may have carried keys or `fields`: one without those, which is what identifies a resource. */
  readonly identify?: (href: string) => string;
  /** The carried keys that have options, each with the request's value. */
  readonly modifiers?: readonly {
    readonly name: string;
    readonly title: string;
    readonly options: readonly Choice[];
    readonly value: string | undefined;
  }[];
  /** Logs a warning for the API's developer, once. */
  readonly warn?: (message: string) => void;
}

/** A successful response, in no format yet. */
export interface Representation extends Envelope {
  /** Only a collection has `items`. */
  readonly root: ResourceNode | CollectionNode;
  /** The state of a single resource, if it is known and not hidden. */
  state(): string | undefined;
  /** Custom data about this response, from `represent`. */
  readonly meta: JsonObject | undefined;
}
