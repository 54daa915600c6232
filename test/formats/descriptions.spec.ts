import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { ApiOperation, ApiProperty, ApiQuery, ApiSchema } from '@nestjs/swagger';
import { Exclude } from 'class-transformer';
import { IsString } from 'class-validator';
import { allFormats, Embed, Field, Resource, Transition } from 'nestjs-hypermedia';
import * as v from 'valibot';
import { z } from 'zod';
import { onPlatforms, serve } from '../support/server.js';

@ApiSchema({ description: 'One line of an order.' })
@Resource()
class Line {}

@Resource({ description: 'What was <b>bought</b>.' })
class Order {
  @ApiProperty({ description: 'In cents.' }) total: number;
  @ApiProperty({ description: 'Never to be told.' }) @Exclude() margin: number;
  @Embed(() => [Line]) lines;
}

class Payment {
  @Field({ description: 'How to pay.' })
  @ApiProperty({ description: 'Overridden.' })
  @IsString()
  method: string;
  @ApiProperty({ description: 'On the receipt.' }) @IsString() note: string;
}
const pipeOf = (schema) => ({ schema, transform: (it) => it });

@Resource(Order)
@Controller('orders')
class Orders {
  @Get() @ApiQuery({ name: 'q', description: 'Any word.' }) @Transition() list(
    @Query('q') q: string,
  ) {
    return q ? [] : [{ id: 1 }];
  }
  @Get(':id') @Transition() show() {
    return { id: 1 };
  }
  @Get(':id/similar')
  @ApiOperation({ summary: 'Others like it.' })
  @Transition()
  similar(): Order[] {
    return [];
  }
  @Post(':id/pay')
  @ApiOperation({ description: 'Overridden.' })
  @Transition({ description: 'Settles it.' })
  pay(@Body() payment: Payment) {
    return payment;
  }
  @Post(':id/rate')
  @ApiOperation({ summary: 'Short.', description: 'Gives stars.' })
  @Transition()
  rate(@Body(pipeOf(z.object({ stars: z.number().describe('One to five.') }))) body) {
    return body;
  }
  @Post(':id/flag') @Transition() flag(
    @Body(pipeOf(v.object({ why: v.pipe(v.string(), v.description('The reason.')) }))) body,
  ) {
    return body;
  }
}

const FIELDS = ['How to pay.', 'On the receipt.', 'One to five.', 'The reason.'];
const ACTIONS = ['Settles it.', 'Gives stars.'];
const REST = ['One line of an order.', 'In cents.', 'Others like it.', 'Any word.'];

onPlatforms((platform) => {
  let server;
  beforeAll(async () => {
    const translate = (text, { language }) => (language === 'de' ? `de ${text}` : undefined);
    server = await serve(platform, {
      controllers: [Orders],
      options: { formats: allFormats(), reference: true, translate },
    });
  });

  it.each([
    ['/orders/1', 'text/html', [...FIELDS, ...ACTIONS, 'What was &#60;b&#62;bought']],
    ['/orders/1', 'hydra', [...FIELDS, ...ACTIONS]],
    ['/orders/1', 'json-api', [...FIELDS, ...ACTIONS]],
    ['/orders/1', 'collection-json', [...FIELDS, ...ACTIONS]],
    ['/orders/1', 'ion', FIELDS.map((it) => `"desc":"${it}"`)],
    [
      '/reference/resources/order',
      '*/*',
      [...FIELDS, ...ACTIONS, ...REST.slice(1), '&#60;b&#62;bought'],
    ],
    ['/reference/profile', '*/*', [...FIELDS, ...ACTIONS, ...REST].map((it) => `"value":"${it}"`)],
    ['/reference/formats/hydra', '*/*', [...FIELDS, ...ACTIONS, ...REST.slice(0, 3)]],
    [
      '/reference/schemas/order/pay',
      '*/*',
      ['Settles it.', 'How to pay.'].map((it) => `"description":"${it}"`),
    ],
  ])('%s has them as %s', async (path, accept, texts) => {
    const { text } = await server.get(path, accept);
    expect(texts.filter((it) => !text.includes(it))).toEqual([]);
    expect(text).not.toMatch(/Overridden|Never to be told|Short\./);
  });

  it('they are translated', async () => {
    const { text } = await server.get('/orders/1', 'text/html', { 'accept-language': 'de' });
    expect(text.match(/de (?:What was|Settles it|How to pay)/g)).toHaveLength(3);
  });

  it('the reference says “a list of” where it is one', async () => {
    const text = (await server.get('/reference/resources/order')).text.replace(/<.*?>/g, '');
    expect(
      text
        .match(/Its name is \w+, and it answers with [^.]*/g)
        .map((it) => it.replace(/Its name is |, and.* with/g, '')),
    ).toEqual([
      'list a list of Order',
      'show Order',
      'similar a list of Order',
      'pay Order',
      'rate Order',
      'flag Order',
    ]);
    expect(text).toContain('linesa list of Line');
  });
});
