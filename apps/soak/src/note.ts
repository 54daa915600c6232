import { Inject, Injectable, Scope } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { Exclude, Type } from 'class-transformer';
import { IsInt, IsOptional, IsString, MinLength } from 'class-validator';
import { Embed, Field, Resource, type ChoicesProvider } from 'nestjs-hypermedia';
import type { SignedRequest, User } from './guards.js';
import { pause } from './pause.js';
import { HIDDEN, isDraft } from './world.js';

const stamp = ({ caller, serial }: User): string => `caller-${caller} request-${serial}`;

/** What a note embeds. */
@Resource()
export class Remark {
  @Exclude() secret = HIDDEN;

  constructor(
    readonly id: number,
    readonly text: string,
  ) {}
}

/** Callers share its id, but its data names the caller and request that it was loaded for. */
@Resource({ state: 'stage', version: 'revision' })
export class Note {
  id: number;
  stage: string;
  revision = 1;
  text: string;
  /** Made by `Links`, which finds the request through the async context. */
  permalink?: string;
  @Exclude() secret = HIDDEN;
  @Embed(() => Remark) remark: Remark;

  constructor(id: number, user: User) {
    this.id = id;
    this.stage = isDraft(id) ? 'draft' : 'live';
    this.text = `note of ${stamp(user)}`;
    this.remark = new Remark(id, `remark of ${stamp(user)}`);
  }
}

/** Choices that differ for each request. */
@Injectable({ scope: Scope.REQUEST })
export class Folders implements ChoicesProvider {
  constructor(@Inject(REQUEST) private readonly request: SignedRequest) {}

  async choices(): Promise<string[]> {
    await pause();
    return [`folder of ${stamp(this.request.user)}`];
  }
}

/** The form of a write. */
export class NoteInput {
  @IsString() @MinLength(2) text!: string;
  @IsOptional() @Field({ options: Folders }) @IsString() folder?: string;
}

/** The query of the list. */
export class NoteQuery {
  @Type(() => Number) @IsInt() page: number = 1;
}
