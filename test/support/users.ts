import { Body, Controller, Delete, Get, Post, Put, Query } from '@nestjs/common';
import { IsOptional, IsString } from 'class-validator';
import { han, Resource, Transition } from 'nestjs-hypermedia';

// The API that the examples of the HAN specification describe.

export const EXAMPLE_TYPE = 'application/vnd.example.v2.1+json';
export const EXAMPLE_HEADERS = { host: 'api.example.com' };

@Resource()
class User {}

class UserInput {
  @IsOptional() @IsString() name?: string;
  @IsOptional() @IsString() team?: string;
}

const users = ['Han Solo', 'Luke Skywalker', 'Princess Leia'].map((name, i) => ({
  id: i + 1,
  name,
  team: 'Rebel Alliance',
}));

@Resource(User)
@Controller('users')
class Users {
  @Get() @Transition() listUsers(@Query('team') team: string) {
    return users.filter((user) => user.team === team);
  }
  @Post() @Transition({ to: 'created' }) createUser(@Body() input: UserInput) {
    return { id: 1, ...input };
  }
  @Get(':id') @Transition() showUser() {
    return users[0];
  }
  @Put(':id') @Transition({ from: 'created', to: 'updated' }) updateUser(@Body() input: UserInput) {
    return { ...users[0], ...input };
  }
  @Delete(':id') @Transition({ from: ['created', 'updated'], to: 'deleted' }) deleteUser() {
    return users[0];
  }
}

export const usersApp = {
  controllers: [Users],
  options: {
    formats: [han({ mediaTypes: [EXAMPLE_TYPE] })],
    api: { version: '2.1', docs: 'http://api.example.com/docs/v2.1' },
  },
};
