import { Body, Controller, Post } from '@nestjs/common';
import { IsString } from 'class-validator';
import { allFormats, Transition } from 'nestjs-hypermedia';
import { serve } from '../support/server.js';

class NewDog {
  @IsString() name: string;
}

@Controller()
class Dogs {
  @Post() @Transition() create(@Body() dog: NewDog) {
    return dog;
  }
}

it('loads the XML parser for the first XML body, and not before', async () => {
  const load = jest.fn(() => jest.requireActual('saxes'));
  jest.doMock('saxes', load);
  const { call } = await serve('express', {
    controllers: [Dogs],
    options: { formats: allFormats() },
  });
  await call('/', { method: 'POST', accept: 'atom', body: { name: 'Rex' } });
  expect(load).not.toHaveBeenCalled();
  const headers = { 'content-type': 'application/xml' };
  const { json } = await call('/', {
    method: 'POST',
    headers,
    body: '<dog><name>Rex</name></dog>',
  });
  expect([json, load.mock.calls.length]).toEqual([{ name: 'Rex' }, 1]);
});
