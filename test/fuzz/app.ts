import {
  Body,
  Controller,
  Get,
  Module,
  Patch,
  Post,
  Put,
  Query,
  UploadedFile,
  ValidationPipe,
} from '@nestjs/common';
import { APP_PIPE } from '@nestjs/core';
import { Type } from 'class-transformer';
import {
  Allow,
  IsBoolean,
  IsDate,
  IsIn,
  IsInt,
  IsObject,
  IsOptional,
  IsString,
  ValidateNested,
} from 'class-validator';
import {
  allFormats,
  Current,
  Embed,
  Field,
  HypermediaModule,
  LinkTo,
  Loader,
  Page,
  Resource,
  Transition,
} from 'nestjs-hypermedia';

// An API with every kind of input. Its handlers cannot fail, so a 5xx is never theirs.

@Resource({ version: 'version', lastModified: 'changed' })
class Parcel {
  @LinkTo(() => Parcel, { rel: 'owner' }) ownerId;
  @Embed(() => [Parcel]) children;
}

class Address {
  @IsString() city: string;
}

class Line {
  @IsInt() count: number;
}

class Edit {
  @IsString() name: string;
  @IsOptional() @IsInt() weight?: number;
  @IsOptional() @IsBoolean() fragile?: boolean;
  @IsOptional() @IsIn(['slow', 'fast']) speed?: string;
  @IsOptional() @IsDate() due?: Date;
  @IsOptional() @IsString({ each: true }) tags?: string[];
  @IsOptional() @ValidateNested() @Type(() => Address) address?: Address;
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Line) lines?: Line[];
  @IsOptional() @IsObject() extra?: object;
  @IsOptional() @IsInt() ownerId?: number;
  @Field({ type: 'file', required: false }) @Allow() picture;
}

class Search {
  @IsOptional() @IsInt() page?: number;
  @IsOptional() @IsInt() size?: number;
  @IsOptional() @IsString({ each: true }) tags?: string[];
  @IsOptional() @IsObject() extra?: object;
}

const parcel = (id) => ({
  id,
  version: 1,
  changed: new Date(1e12),
  name: 'a',
  ownerId: 1,
  children: id < 13 ? [parcel(id + 1)] : [],
});

@Resource(Parcel)
@Controller('parcels')
class Parcels {
  @Loader() load({ id }) {
    return id === '1' ? parcel(1) : null;
  }
  @Get() @Transition() list(@Query() { page = 1, size = 1 }: Search) {
    return Page.of([parcel(1)], { page, size, total: 5 });
  }
  @Get('unchecked') @Transition() unchecked(@Query() query) {
    return Page.cursor([parcel(1)], { next: query.cursor });
  }
  @Post() @Transition() create(@Body() edit: Edit) {
    return { ...parcel(12), name: edit.name };
  }
  @Post('open') @Transition({ anyBody: true }) open(@Body() body) {
    return { ...parcel(12), name: typeof body };
  }
  @Post('untouched') untouched(@Body() body) {
    return { received: typeof body };
  }
  @Get(':id') @Transition() show(@Current() current) {
    return current;
  }
  @Patch(':id') @Transition() edit(@Current() current, @Body() edit: Edit) {
    return { ...current, name: edit.name };
  }
  @Put(':id/scan') @Transition({ upload: { maxBytes: 2 ** 20 } }) scan(@UploadedFile() file) {
    return { ...parcel(12), weight: file.size };
  }
}

/** The API's root module. */
export function parcelsModule(options = {}) {
  const pipe = new ValidationPipe({ transform: true, whitelist: true, forbidNonWhitelisted: true });
  const translate = (text, { language }) => `${text} (${language})`;
  @Module({
    imports: [
      HypermediaModule.forRoot({
        formats: allFormats(),
        entryPoint: '/',
        reference: true,
        translate,
        carry: { tf: { options: ['plain'] }, context: {}, 'accept-language': {} },
        sparseFields: true,
        ...options,
      }),
    ],
    controllers: [Parcels],
    providers: [{ provide: APP_PIPE, useValue: pipe }],
  })
  class ParcelsModule {}
  return ParcelsModule;
}
